import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.files.workbooks import refused, rows_of, saved
from xlmaint.files.formats.delimited import read_delimited
from xlmaint.files.reading import read_book, read_source
from xlmaint.problems import InputError

HEADER = ["Component", "Scale", "Cost"]


def read(text):
    return rows_of(read_delimited("parts", text))


@pytest.mark.parametrize(
    "text",
    [
        "Component;Scale;Cost\nPump, big;1,5;1.200,50\n",
        "Component\tScale\tCost\r\nPump, big\t1,5\t1.200,50",
        "Component|Scale|Cost\rPump, big|1,5|1.200,50\r\x1a",
        'Component,Scale,Cost\n"Pump, big", "1,5" ,"1.200,50"\n\n,,\n',
        "sep=^\r\nComponent^Scale^Cost\r\nPump, big^1,5^1.200,50\r\n",
        '"sep=;"\nComponent;Scale;Cost\n="Pump, big";1,5;1.200,50',
    ],
)
def test_separators_and_line_ends(text):
    assert read(text) == [HEADER, ["Pump, big", "1,5", "1.200,50"]]


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize(
    "title", ["Parts list", "Site A, north; March, 2025, draft, two", "Printed,2025-03-01"]
)
def test_titles_above_the_header_keep_the_rows_in_place(separator, title):
    table = [HEADER, ["A", "1", "2"], ["B", "3", "4"]]
    rows = read("\n".join([title, "", *map(separator.join, table)]))
    assert rows[2:] == table


def test_commas_in_the_headers_and_numbers_of_a_semicolon_file():
    rows = read("Component;Scale, weeks;Cost, €\nA;1,5;2,5\nB;3,5;4,5\n")
    assert rows[1] == ["A", "1,5", "2,5"]


def test_semicolons_in_a_cell_of_a_comma_file():
    rows = read("Date,Components\n2025-01-01,A;B;C\n2025-02-01,A;B\n")
    assert rows[1:] == [["2025-01-01", "A;B;C"], ["2025-02-01", "A;B"]]


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        ('"two\r\nlines, really"', "two\nlines, really"),
        ('"6"" pipe"', '6" pipe'),
        ('6" pipe', '6" pipe'),
        ('"Big" pump', '"Big" pump'),
        (r'"6\" pipe, bent"', '6" pipe, bent'),
        ('"C:\\logs\\"', "C:\\logs\\"),
        ("  007", "  007"),
    ],
)
def test_quotes(cell, text):
    assert read(f"Component,Scale,Cost\n{cell},1,2\nB,,4")[1:] == [
        [text, "1", "2"],
        ["B", None, "4"],
    ]


@pytest.mark.parametrize(
    ("rows", "place"),
    [
        ('A,1,2\nB,"3,4\nC,5,6', "B3"),
        ('"A,1,2\n"B",3,4', "A2"),
        ('A,1,2\n"B,3,4\nPipe 6",5,6', "A3"),
        ('"A\nB",1,"2', "C2"),
    ],
)
def test_an_unclosed_quote_is_located(rows, place):
    with refused(f"parts!{place}: A quotation mark"):
        read(f"Component,Scale,Cost\n{rows}")


@pytest.mark.parametrize(
    ("text", "places"),
    [
        ("Component,Scale,Cost\nA,8,50\nB,9,1,200\n", ["C3"]),
        ("Component,Scale,Cost\nA,8,1,200\nB,9,1,300\n", ["C2", "C3"]),
        ("Component,Scale,Cost\nA,8,50\nB,2,5,60\nC,8,50\n", ["B3"]),
        ("Component,Cost,Hours\nA,50,\nB,1,200,\n", ["B3"]),
        ("Component,Cost,Hours\nB,1,200,\n", ["B2"]),
        ("Component,Cost,Hours\nA,50\nB,1,200,\n", ["B3"]),
        ("Title\n\nComponent,Scale,Cost\nA,8,50\nPump, big,9,60\n", ["C5"]),
        ("Setting,Value\nTime unit,week\nSet-up cost,2,500\n", ["B3"]),
        ("Setting,Value\nWorking days,Mon,Tue,Wed\nSet-up cost,25\n", ["C2"]),
        ("Component;Scale;Cost\nA;8;50\nB;C;9;60\n", ["D3"]),
    ],
)
def test_a_row_that_has_slipped_is_refused(text, places):
    with refused("seems to have split") as caught:
        read(text)
    assert [problem.place.cell for problem in caught.value.problems] == places


@pytest.mark.parametrize("rows", ["A,8,50,\nB,9,600,\n", "A,8,50\nB,9\n", "A,8,50\nB,9,6\nTotal\n"])
def test_short_rows_and_a_separator_after_every_row_are_harmless(rows):
    assert read(f"Component,Scale,Cost\n{rows}")[1][:3] == ["A", "8", "50"]


@pytest.mark.parametrize(("end", "places"), [("B,9", ["a!B3"]), ("B,9\n", []), ("B,9,6", [])])
def test_a_file_that_stops_within_a_row_gets_a_note(tmp_path, end, places):
    source = read_source(saved(tmp_path, f"Component,Scale,Cost\nA,8,50\n{end}".encode(), "a.csv"))
    assert [str(note.place) for note in source.notes] == places


def test_real_exports(shared):
    folder = shared / "cases" / "work-orders"
    for name, dialect in {"pump": {}, "excavator": {"escapechar": "\\"}}.items():
        path = folder / f"{name}_work_orders.csv"
        expected = list(csv.reader(io.StringIO(path.read_text(encoding="utf-8-sig")), **dialect))
        rows = read_book(path)[path.stem].rows
        unescaped = [[(cell or "").replace("\\", "") for cell in row] for row in rows]
        assert unescaped == expected


@settings(max_examples=300)
@given(
    st.lists(st.lists(st.text('ab ,;|\t"\n\\é泵', max_size=6), min_size=3, max_size=3), max_size=6),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_what_the_standard_library_writes_is_read_back(rows, separator, quoting):
    table = [HEADER, *rows, ["end", "1", "2"]]
    text = io.StringIO(newline="")
    csv.writer(text, delimiter=separator, quoting=quoting).writerows(table)
    assert read(text.getvalue()) == [[cell or None for cell in row] for row in table]


@settings(max_examples=400)
@given(st.binary(max_size=60) | st.text('a1,;\t"\r\n\\=sep é', max_size=60).map(str.encode))
def test_any_bytes_give_text_cells_or_a_message(tmp_path_factory, content):
    try:
        book = read_book(saved(tmp_path_factory.getbasetemp(), content, "any.csv"))
        outcome = all(isinstance(cell, str | None) for row in book["any"].rows for cell in row)
    except InputError as error:
        outcome = all(problem.cause and problem.remedy for problem in error.problems)
    assert outcome
