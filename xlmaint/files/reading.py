"""Read a workbook, a CSV file or a folder of CSV files into grids."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from xlmaint.files.archive import Archive
from xlmaint.files.faults import blamed_on, refusal
from xlmaint.files.formats.delimited import read_delimited, signs_of_cutting
from xlmaint.files.formats.detection import check_is_table, container_of
from xlmaint.files.formats.encodings import SAVE_AS_UTF8, code_page_of, unicode_text
from xlmaint.files.formats.grid_builder import Wanted
from xlmaint.files.formats.ods import read_flat_ods, read_ods
from xlmaint.files.formats.xlsb import read_xlsb
from xlmaint.files.formats.xlsx import read_xlsx
from xlmaint.files.ooxml.package import Package
from xlmaint.files.ooxml.workbook import Workbook, main_part
from xlmaint.files.saving import Snapshot, unreadable
from xlmaint.problems import CellAddress, InputError, Problem, note, stop_on_errors
from xlmaint.tables.grid import Book, Grid

_TEXT_SUFFIXES = (".csv", ".tsv", ".txt")


@dataclass(frozen=True)
class Source:
    """A source is the input as read. If `writable`, results can go into its `snapshot` bytes."""

    book: Book
    notes: tuple[Problem, ...] = ()
    snapshot: Snapshot | None = None
    writable: bool = False


def read_book(path: Path, wanted: Wanted | None = None) -> Book:
    """Return the grids of all sheets at `path`, or of those `wanted`."""
    return read_source(path, wanted).book


def read_source(path: Path, wanted: Wanted | None = None) -> Source:
    """Read all sheets, or those `wanted`. A text file is a sheet, named by its stem."""
    path, wanted = Path(path), wanted or list
    files = _text_files_in(path)
    if files is not None:
        names = wanted(list(files))
        return Source(*_read_texts({name: _only(files[name]) for name in names}))
    snapshot = Snapshot.take(path)
    with blamed_on(path):
        match container_of(snapshot.data):
            case "zip":
                return _read_archive(snapshot, wanted)
            case "xls":
                from xlmaint.files.formats.xls import read_xls

                return Source(read_xls(snapshot.data, wanted), snapshot=snapshot)
            case "flat ods":
                return Source(read_flat_ods([snapshot.data], wanted), snapshot=snapshot)
            case "text":
                return Source(*_read_texts({path.stem: snapshot}), snapshot)


def _read_archive(snapshot: Snapshot, wanted: Wanted) -> Source:
    archive = Archive(snapshot.data)
    if "content.xml" in archive or "encrypted-package" in archive:
        return Source(read_ods(archive, wanted), snapshot=snapshot)
    package = Package(archive)
    if main_part(package).lower().endswith(".bin"):
        return Source(read_xlsb(package, wanted), snapshot=snapshot)
    return Source(read_xlsx(Workbook(package), wanted), snapshot=snapshot, writable=True)


def _text_files_in(folder: Path) -> dict[str, list[Path]] | None:
    """Return a folder's text files by the name of their sheet, or None if it is no folder."""
    try:
        if not folder.is_dir():
            return None
        found = sorted(file for file in folder.iterdir() if file.suffix.lower() in _TEXT_SUFFIXES)
    except OSError as error:
        raise unreadable(folder, error) from error
    names: dict[str, str] = {}
    files: dict[str, list[Path]] = {}
    for file in found:
        if not file.name.startswith((".", "~$")):
            files.setdefault(names.setdefault(file.stem.casefold(), file.stem), []).append(file)
    if not files:
        raise refusal(
            folder,
            "The folder holds no CSV files.",
            "Name a workbook, or a folder with components.csv in it.",
        )
    return files


def _only(files: list[Path]) -> Snapshot:
    if len(files) > 1:
        raise refusal(
            files[0].parent,
            f"Both {files[0].name} and {files[1].name} could be the same table.",
            "Remove or rename one of them.",
        )
    return Snapshot.take(files[0])


def _read_texts(files: Mapping[str, Snapshot]) -> tuple[Book, tuple[Problem, ...]]:
    """Read text files together, so that a name is spelt alike in all, and all faults are found."""
    book: dict[str, Grid] = {}
    problems: list[Problem] = []
    for name, file in files.items():
        try:
            with blamed_on(file.path):
                text = _text(name, files, problems)
                book[name] = read_delimited(name, text)
                problems += signs_of_cutting(book[name], text)
        except InputError as error:
            problems += error.problems
    return book, stop_on_errors(problems)


def _text(name: str, files: Mapping[str, Snapshot], notes: list[Problem]) -> str:
    file = files[name]
    if len(files) > 1 and not file.data.strip():
        return ""  # The export had nothing to export.
    if container_of(file.data) != "text":
        raise refusal(file.path, "This is a workbook, though named as text.", "Save it as CSV.")
    text = unicode_text(file.data)
    check_is_table(file.data.decode("latin-1") if text is None else text)
    if text is None:
        page, guess = code_page_of(other.data for other in files.values() if _is_legacy(other))
        notes.append(note(CellAddress(name), guess, f"If that is wrong: {SAVE_AS_UTF8}"))
        return file.data.decode(page)
    return text


def _is_legacy(file: Snapshot) -> bool:
    with blamed_on(file.path):
        return unicode_text(file.data) is None
