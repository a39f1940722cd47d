from datetime import date, datetime, time, timedelta

import pytest
import python_calamine
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.files.workbooks import Builder, converted, parts, refused, rows_of, saved, zipped
from xlmaint.files.reading import read_book, read_source
from xlmaint.problems import InputError
from xlmaint.tables.grid import CellError

AWKWARD = [
    [],
    [None, "  two  blanks ", "泵 3", "line\nbreak", "=1+1"],
    [None, 1.5, -3.0, True, 0.8, 1234567.891],
    [None, date(2024, 2, 29), datetime(2025, 3, 28, 14, 30), "007", 1234.0, "26:30"],
    [None, CellError("#DIV/0!"), CellError("#N/A"), None, 6.0, "a"],
    [None, "North", "a"],
    [None, "North", "b"],
]


def awkward(date1904):
    """A workbook that should read as AWKWARD."""
    builder = Builder(date_1904=date1904)
    sheet = builder.sheet("Data")
    for column, text in enumerate(AWKWARD[1][1:], 1):
        sheet.write_string(1, column, text)
    sheet.write_row("B3", AWKWARD[2][1:])
    shown = {
        "E3": (0.8, "0%"),
        "B4": (date(2024, 2, 29), "dd/mm/yyyy"),
        "C4": (datetime(2025, 3, 28, 14, 30), "d mmm yy h:mm"),
        "D4": (7, "000"),
        "E4": (1234, "000"),
        "F4": (26.5 / 24, "[h]:mm"),
    }
    for address, (value, code) in shown.items():
        sheet.write(address, value, builder.add_format({"num_format": code}))
    formulas = {"=1/0": "#DIV/0!", "=NA()": "#N/A", '=""': "?", "=2*3": 6, '=INDIRECT("C6")': "a"}
    for column, (formula, value) in enumerate(formulas.items(), 1):
        sheet.write_formula(4, column, formula, None, value)
    sheet.merge_range("B6:B8", "North", builder.add_format())
    sheet.write_column("C6", ["a", "b"])
    sheet.write_comment("C6", "not the cell's text")
    members = parts(builder.data())
    return zipped({name: xml.replace(b"<v>?</v>", b"<v></v>") for name, xml in members.items()})


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("formats")
    return [saved(folder, awkward(system == 1904), f"{system}.xlsx") for system in (1900, 1904)]


@pytest.mark.parametrize("extension", [None, "xls", "ods", "fods"])
def test_every_format_and_date_system_reads_alike(originals, extension):
    paths = converted(originals, extension, originals[0].parent) if extension else originals
    grids = [read_book(path)["Data"] for path in paths]
    assert [rows_of(grid) for grid in grids] == [AWKWARD, AWKWARD]
    assert [grid.date1904 for grid in grids] == [False, True]


def test_outside_workbooks_read_as_calamine_reads_them(shared):
    compared = 0
    for path in sorted((shared / "workbooks").iterdir()):
        if path.name == "protected_passtika.xlsx":
            continue
        peer = python_calamine.load_workbook(path)
        for name, grid in read_book(path).items():
            theirs = _by_place(peer.get_sheet_by_name(name).to_python(skip_empty_area=False))
            ours = _by_place(grid.rows)
            errors = {place for place, value in ours.items() if isinstance(value, CellError)}
            assert set(ours) - errors >= set(theirs), (path.name, name)
            assert set(ours) - errors == set(theirs) or path.name == "deaths.xlsx"  # It has merges.
            for place, value in theirs.items():
                if not isinstance(value, time | timedelta):
                    assert _comparable(ours[place]) == _comparable(value), (path.name, name, place)
                    compared += 1
    assert compared > 800


def _by_place(rows):
    cells = (((r, c), value) for r, row in enumerate(rows) for c, value in enumerate(row))
    return {place: value for place, value in cells if value not in (None, "")}


def _comparable(value):
    return value.strip().replace("\r\n", "\n") if isinstance(value, str) else value


def test_the_errors_that_excel_saved_arrive_as_errors(shared):
    rows = read_book(shared / "workbooks" / "cell_errors.xlsx")["Sheet1"].rows
    assert [row[0].text for row in rows] == [
        "#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!",
    ]  # fmt: skip


def test_a_password_is_named(shared):
    with refused("protected by a password"):
        read_book(shared / "workbooks" / "protected_passtika.xlsx")


@pytest.mark.parametrize("name", ["deaths.xlsx", "type-me.xls", "date_1904.xlsb", "any_sheets.ods"])
def test_the_format_is_told_by_content(shared, tmp_path, name):
    path = shared / "workbooks" / name
    source = read_source(saved(tmp_path, path.read_bytes(), "export.csv"))
    assert source.book == read_book(path)
    assert source.writable == name.endswith(".xlsx")
    assert source.snapshot.data == path.read_bytes()


@pytest.mark.parametrize("share", [0.05, 0.5, 0.9])
@pytest.mark.parametrize("name", ["deaths.xlsx", "type-me.xls", "date_1904.xlsb", "any_sheets.ods"])
def test_a_file_that_is_cut_off_is_named_so(shared, tmp_path, name, share):
    data = (shared / "workbooks" / name).read_bytes()
    with refused("cut off"):
        read_book(saved(tmp_path, data[: int(len(data) * share)], name))


@settings(max_examples=150)
@given(data=st.data())
def test_a_damaged_file_gives_grids_or_a_message(shared, tmp_path_factory, data):
    names = ["cell_errors.xlsx", "type-me.xls", "date_1904.xlsb", "any_sheets.ods"]
    content = (shared / "workbooks" / data.draw(st.sampled_from(names))).read_bytes()
    random = data.draw(st.randoms(use_true_random=True))

    def spoilt(whole):
        result = bytearray(whole)
        for _ in range(random.randint(1, 8)):
            result[random.randrange(len(result))] = random.choice(b'09 "<\x00\xff')
        return bytes(result)

    if content.startswith(b"PK") and random.random() < 0.8:
        members = parts(content)
        part = random.choice(sorted(members))
        content = zipped(members | {part: spoilt(members[part])})
    else:
        content = spoilt(content)
    path = saved(tmp_path_factory.getbasetemp(), content, "damaged")
    try:
        outcome = all(grid.name == name for name, grid in read_book(path).items())
    except InputError as error:
        outcome = all(problem.cause and problem.remedy for problem in error.problems)
    assert outcome


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf\r\n", "is empty"),
        (b"%PDF-1.7\n", "PDF document"),
        (bytes(range(256)) * 4, "neither a workbook nor text"),
        (bytes(5000), "neither a workbook nor text"),
        (b"<html><body><table><tr><td>1", "web page"),
        (b'<?xml version="1.0"?><W xmlns="urn:schemas-microsoft-com:office:spreadsheet">', "2003"),
        (zipped({"components.csv": "a,b"}), "zip archive"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_table_is_named(tmp_path, content, cause):
    with refused(cause) as caught:
        read_book(saved(tmp_path, content))
    assert "Site.xlsx" in str(caught.value)


def test_a_missing_path_is_named(tmp_path):
    with refused("no such file"):
        read_book(tmp_path / "nowhere" / "Site.xlsx")


def test_only_the_wanted_sheets_are_read(tmp_path):
    builder = Builder()
    builder.sheet("Kept", [[1]])
    builder.sheet("Broken", [[2]])
    members = parts(builder.data()) | {"xl/worksheets/sheet2.xml": b"<broken"}
    path = saved(tmp_path, zipped(members))
    assert list(read_book(path, lambda names: names[:1])) == ["Kept"]
    with refused("damaged"):
        read_book(path)


class TestFolder:
    def test_each_text_file_is_a_sheet(self, tmp_path):
        folder = tmp_path / "Площадка 北 1"
        folder.mkdir()
        for name in ("Components.CSV", "usage.tsv", "._usage.csv", "expected.json"):
            saved(folder, b"a,b\n1,2\n", name)
        saved(folder, b"", "history.csv")
        book = read_book(folder)
        assert {name: rows_of(grid) for name, grid in book.items()} == {
            "Components": [["a", "b"], ["1", "2"]],
            "history": [],
            "usage": [["a", "b"], ["1", "2"]],
        }

    def test_faults_in_all_wanted_files_come_at_once(self, tmp_path):
        for name in ("one.csv", "two.csv", "readme.txt"):
            saved(tmp_path, b'a,b\n"1,2\n', name)
        with refused("quotation mark") as caught:
            read_book(tmp_path, lambda names: ["one", "two"])
        assert [str(problem.place) for problem in caught.value.problems] == ["one!A2", "two!A2"]

    def test_two_files_for_one_sheet_are_refused(self, tmp_path):
        saved(tmp_path, b"a,b\n", "usage.csv")
        saved(tmp_path, b"a,b\n", "Usage.txt")
        with refused("could be the same table"):
            read_book(tmp_path)

    def test_a_folder_without_tables_is_refused(self, tmp_path):
        with refused("no CSV files"):
            read_book(tmp_path)

    def test_a_name_is_spelt_alike_in_all_files(self, tmp_path):
        saved(tmp_path, "Name\nČerpadlo\nPřevodovka\nLožisko\n".encode("cp1250"), "components.csv")
        saved(tmp_path, "Name\nČerpadlo\n".encode("cp1250"), "usage.csv")
        assert read_book(tmp_path)["usage"].rows[1] == ["Čerpadlo"]
