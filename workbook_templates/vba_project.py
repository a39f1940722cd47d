"""The workbook's VBA project, built from text."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

import xlsxwriter  # type: ignore[import-untyped]
from pyopenvba import ExcelFile  # type: ignore[import-untyped]
from pyopenvba.cfb import CFB  # type: ignore[import-untyped]
from pyopenvba.vba import compress, decompress  # type: ignore[import-untyped]

from workbook_templates.vba_wrappers import wrappers_module

VBA_FOLDER = Path(__file__).with_name("vba")
_END_OF_DIR = bytes.fromhex("1000 00000000")
_NO_COMPILED_CODE = bytes.fromhex("CC61 FFFF 00 0000")
_ENTRY_BYTES, _COLOUR, _BLACK = 128, 67, b"\x01"


def module_sources() -> dict[str, str]:
    """The text of each standard module, by its name."""
    written = {path.stem: path.read_text("ascii") for path in sorted(VBA_FOLDER.glob("*.bas"))}
    return written | {"XlmaintFormulas": wrappers_module()}


def build_vba_project(sheet_code_names: Sequence[str]) -> bytes:
    """`vbaProject.bin` for a workbook named ThisWorkbook whose sheets have these code names."""
    with tempfile.TemporaryDirectory() as folder:
        carrier = Path(folder) / "carrier.xlsm"
        _write_empty_workbook(carrier, sheet_code_names)
        with ExcelFile(carrier) as workbook:
            project = workbook.add_vba_project()
            for name, source in module_sources().items():
                project.add_module(name, source.replace("\n", "\r\n"))
            workbook.save()
        with ExcelFile(carrier) as workbook:
            return _to_the_letter(bytes(workbook.vba_project_bytes()))


def _to_the_letter(project: bytes) -> bytes:
    """Mend where pyopenvba departs from [MS-OVBA] and [MS-CFB], since Excel may mind."""
    container = CFB.from_bytes(project)
    listing = decompress(container.get_stream_in_storage("VBA", "dir"))
    if listing.endswith(_END_OF_DIR + bytes(4)):
        container.write_stream_in_storage("VBA", "dir", compress(listing[:-4]))
    container.write_stream_in_storage("VBA", "_VBA_PROJECT", _NO_COMPILED_CODE)
    # A directory may be all black, and then no red node can have a red child.
    for entry in container._directory:
        raw = entry.raw or bytes(_ENTRY_BYTES)
        entry.raw = raw[:_COLOUR] + _BLACK + raw[_COLOUR + 1 :]
    return bytes(container.to_bytes())


def _write_empty_workbook(path: Path, sheet_code_names: Sequence[str]) -> None:
    """pyopenvba gives each sheet of this workbook the document module that Excel expects."""
    with xlsxwriter.Workbook(path) as workbook:
        workbook.set_vba_name("ThisWorkbook")
        for code_name in sheet_code_names:
            workbook.add_worksheet().set_vba_name(code_name)
