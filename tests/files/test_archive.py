"""Small files that stand for absurd sizes, each read by a process with capped memory and time."""

import io
import struct
import subprocess
import sys
import zipfile

import pytest

from tests.files.workbooks import FIRST_SHEET, MAIN, parts, refused, saved, with_sheet
from xlmaint.files.archive import MAX_FILE_BYTES, MEGABYTE
from xlmaint.files.reading import read_book

CAPPED_READER = """
import resource, sys
from xlmaint.files.reading import read_book
from xlmaint.problems import InputError

in_use = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (in_use + 400 * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (15, 15))
try:
    print([(len(grid.rows), len(grid.rows[-1])) for grid in read_book(sys.argv[1]).values()])
except InputError as error:
    print(error)
"""


def read_capped(path):
    if sys.platform != "linux":
        pytest.skip("only Linux enforces a cap on memory")
    run = subprocess.run(
        [sys.executable, "-c", CAPPED_READER, path], capture_output=True, text=True
    )
    assert (run.returncode, run.stderr) == (0, "")
    return run.stdout


@pytest.fixture(scope="module")
def swelling():
    """A workbook whose last part, its sheet, is 450 MB of blanks."""
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts(with_sheet("<sheetData/>")).items():
            if name != FIRST_SHEET:
                archive.writestr(name, content)
        with archive.open(FIRST_SHEET, "w") as sheet:
            for _ in range(450):
                sheet.write(b" " * MEGABYTE)
    return output.getvalue()


@pytest.mark.parametrize(
    ("claimed", "cause"),
    [(None, "450 MB, out of all proportion"), (4000 * MEGABYTE, "the limit is"), (100, "damaged")],
)
def test_an_archive_that_swells_is_refused_whatever_it_claims(tmp_path, swelling, claimed, cause):
    data = bytearray(swelling)
    if claimed:
        struct.pack_into("<I", data, data.rindex(b"PK\x01\x02") + 24, claimed)
    assert cause in read_capped(saved(tmp_path, data))


def test_a_file_within_the_limits_that_the_memory_cannot_hold_gets_a_message(tmp_path):
    assert "more memory" in read_capped(saved(tmp_path, b"ab,cd\n" * 5_000_000, "a.csv"))


def test_a_stray_cell_in_the_far_corner_is_cheap(tmp_path):
    xml = '<sheetData><row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    assert read_capped(saved(tmp_path, with_sheet(xml))).strip() == "[(1048576, 16384)]"


def test_a_stray_column_at_the_far_edge_is_located(tmp_path):
    rows = "".join(f'<row r="{n}"><c r="XFD{n}"><v>1</v></c></row>' for n in range(1, 50_000))
    assert "Data!XFD" in read_capped(saved(tmp_path, with_sheet(f"<sheetData>{rows}</sheetData>")))


def test_entities_are_not_expanded(tmp_path):
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
    xml = f'<!DOCTYPE w [<!ENTITY e0 "1">{entities}]><worksheet xmlns="{MAIN}">&e10;</worksheet>'
    assert "entities" in read_capped(saved(tmp_path, with_sheet(xml.encode())))


def test_a_text_of_too_many_cells_is_refused(tmp_path):
    assert "the limit" in read_capped(saved(tmp_path, b"a,b\n" + b",\n" * 13_000_000, "a.csv"))


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "a.csv").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with refused("the limit is 500 MB"):
        read_book(tmp_path / "a.csv")
