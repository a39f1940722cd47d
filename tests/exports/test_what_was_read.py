"""A planner can see what was understood, and is warned only where a date can change."""

import pytest

from tests.exports.sites import METERED, SETTINGS, VAN, notes, on, readings, replanned, van
from tests.tables.books import HEADER, book, csv_grid
from xlmaint.files.reading import read_book
from xlmaint.tables.actions import check, perform
from xlmaint.tables.grid import Block, edited
from xlmaint.tables.options import Options
from xlmaint.tables.read.site_reader import read_site
from xlmaint.tables.schema import layout

HISTORY = """
    Date|Asset|Type|Status|Technician
    2026-10-01|Van|PM|Closed|A
    2026-12-01|Van|PM|Open|B
    2027-03-01|Van|PM||B
    Total
"""


def written(site, action="replan"):
    blocks = perform(action, site).blocks
    for block in (each for each in blocks if each.clear_below and each.sheet in site):
        old = len(site[block.sheet].rows)
        site = edited(site, [Block(block.sheet, block.top, block.left, block.width, [()] * old)])
    return edited(site, blocks)


def rows(sheets, table):
    grid, width = sheets[table.sheet], len(table.columns)
    found = [list(row[table.left :][:width]) for row in grid.rows[table.top + 1 :]]
    return [row for row in found if any(row)]


def spot(sheets, where):
    return layout.cell_at(sheets[where.sheet], where.row, where.column)


def test_each_component_is_traced_to_its_rows():
    components = f"{METERED}|Max interval\nVan|{VAN}\nBelt|900|2|10|50|2026-12-01||||3 months"
    sheets = written(van(readings("2027-01-03|47200"), components, History=HISTORY))
    of_van, of_belt = rows(sheets, layout.SOURCE_ROWS)
    assert of_van[:6] == [
        "Van",
        on("2026-10-01"),
        "History!A2",
        47200,
        on("2027-01-03"),
        "Usage!B6",
    ]
    assert of_van[6:9] == [pytest.approx(1), pytest.approx(50), "The mean of its last 90 days"]
    assert of_van[10].startswith("Wear, at an age of")
    assert of_belt[1:4] == [on("2026-12-01"), "Components!F3", None]
    assert of_belt[10].startswith("Its Max interval. Planned for")


def test_checks_accounts_for_every_row_and_column():
    sheets = written(van(readings("2026-12-01|45550", "2027-02-01|50000"), History=HISTORY))
    accounts = {row[1]: row[3] for row in rows(sheets, layout.PROBLEMS) if row[0] == "Read"}
    assert accounts == {
        "Settings": "3 rows used. None left out. Every column was read.",
        "Components": "1 row used. None left out. Every column was read.",
        "Usage": "4 rows used. 2 left out: 1 as they are dated after today and 1 as they repeat a "
        "reading. Every column was read.",
        "History": '1 row used. 3 left out: 1 as a total, 1 as their Status is "Open" and 1 as they'
        ' are dated after today. Not read: "Technician".',
    }


def test_start_counts_only_the_notes_that_can_change_a_date():
    sound = readings("2027-01-03|47200")
    status = spot(written(van(sound, History=HISTORY)), layout.STATUS)
    assert status == "The last run has 1 note that can change a date: see Checks."
    status = spot(written(van(sound, History=HISTORY.replace("2027-03", "2026-03"))), layout.STATUS)
    assert status == "The last run found no problems. Checks has 2 remarks."


def test_components_without_a_visit_are_counted_on_schedule_and_start():
    lines = [f"C{n}|{30 if n < 4 else 3000}|2|100|100|2026-12-20" for n in range(10)]
    components = "\n".join([f"{HEADER}|Last maintained", *lines])
    sheets = written(van(None, components, Settings=f"{SETTINGS}\nPlan ahead|90"))
    words = "No visit in this period for 6 of 10 components"
    assert words in spot(sheets, layout.HEADLINES[layout.SCHEDULE])
    assert words in sheets[layout.SCHEDULE.name].rows[1][1]


def test_a_scale_from_one_failure_is_noted():
    components = f"{HEADER}|Last maintained\nPump||2|100|900|2026-01-01"
    site = van(None, components, History="Date|Tag|Event\n2026-09-01|Pump|failure")
    (problem,) = check(site, Options())
    # One event gives a Poisson mean from 0.0253 to 5.572, and λ goes as its root.
    assert "from only 1 failure. The true one may be 0.42 to 6.3 times that" in problem.cause
    assert "Replan fits the blank one alone" in rows(written(site, "fit"), layout.FITS)[0][-1]


def test_fit_lists_no_component_that_needs_none():
    lines = [f"C{n}|300|2|100|100|2026-01-01" for n in range(18)]
    components = "\n".join([f"{HEADER}|Last maintained", *lines, "Pump|||1|9|2026-01-01"])
    sheets = written(van(None, components), "fit")
    assert [row[0] for row in rows(sheets, layout.FITS)] == ["Pump"]
    assert spot(sheets, layout.HEADLINES[layout.FIT]).endswith("No fit is needed for 18 types.")


@pytest.mark.parametrize("ahead", [100, 2000])
def test_what_is_typed_below_the_schedule_stays_below_it(ahead):
    sheets = written(van(readings(), Settings=f"{SETTINGS}\nPlan ahead|1000"))
    below = len(sheets[layout.SCHEDULE.name].rows) + 2
    own = [["Ring the garage", None, 12.0], ["Bring the keys", None, None]]
    sheets = edited(sheets, [Block(layout.SCHEDULE.name, below, 1, 3, own)])
    sheets = edited(sheets, [Block("Settings", 4, 1, 1, [[float(ahead)]])])
    assert any('"Ring the garage", is kept below' in each for each in notes(sheets))
    for _ in range(2):
        sheets = written(sheets)
        assert [row[:3] for row in rows(sheets, layout.OCCASIONS)[-2:]] == own
        assert sum(row[0] == own[0][0] for row in rows(sheets, layout.OCCASIONS)) == 1


def test_the_buses_get_no_note_on_their_readings(shared):
    (note,) = read_site(read_book(shared / "cases/buses"), "replan").notes
    assert note.cause.startswith("No maintenance is on record")


def test_the_real_work_orders_get_no_note_on_their_columns_or_rows(shared):
    folder = shared / "cases/work-orders"
    pumps = book(
        Components=f"{HEADER}\nPump|300|2|1|9", History=csv_grid(folder / "pump_work_orders.csv")
    )
    assert [each.cause[:28] for each in replanned(pumps).notes] == ["There is no column Component"]
    excavators = book(
        Components="\n".join([HEADER, *(f"{name}|300|2|1|9" for name in "ABCDE")]),
        History=csv_grid(folder / "excavator_work_orders.csv"),
        Mapping="Column|Your column|Your value|Means\nDate|BscStartDate\nEvent||PM01|failure\n"
        "Event||PM02|preventive\nEvent||*|ignore",
    )
    assert all(
        each.is_remark for each in perform("fit", excavators).notes if "Not used" in each.cause
    )
    assert all("Mapping ignores" in each.cause for each in replanned(excavators).notes)
