"""A planner's year, played through the buttons in LibreOffice."""

from datetime import timedelta

from tests.excel.paper import COMPONENTS, TODAY, serial
from tests.excel.planner import append, day, records, replace_sheet, result_rows, set_setting
from xlmaint.tables.grid import cell_name
from xlmaint.tables.schema import layout

DAY = timedelta(1)
NORMAL_USE = 100


class Planner:
    """Keeps a diary of the work really done, to hold against the workbook's History."""

    def __init__(self, book):
        self.book, self.today, self.reading, self.diary = book, TODAY, 5000, []

    def press(self, button, on="Schedule"):
        assert self.book.click(button, on) == "Done."
        history = records(self.book, "History")
        assert sorted((day(row["Date"]), row["Component"]) for row in history) == sorted(self.diary)
        planned = [(when, row["Component"]) for when, _, rows in self.occasions() for row in rows]
        assert len(planned) == len(set(planned))
        assert not set(planned) & set(self.diary)
        assert min(planned)[0] >= self.today
        assert {name for _, name in planned} == {row[0] for row in COMPONENTS[1:]}

    def occasions(self):
        found = []
        for row in result_rows(self.book, layout.OCCASIONS):
            if row["tag"] == layout.OCCASION_TAG:
                found.append((day(row["Date"]), row, []))
            else:
                found[-1][2].append(row)
        return found

    def next_visit(self, name):
        return next(when for when, _, rows in self.occasions() if name in names(rows))

    def live_until(self, today, use=1.0):
        if today > self.today:
            self.reading += use * NORMAL_USE * (today - self.today).days / 7
            append(self.book, "Usage", {"Date": today, "Meter": "Line", "Reading": self.reading})
        self.today = today
        set_setting(self.book, "Today", today)

    def mark(self, row, entry):
        column = layout.OCCASIONS.column_of("Done on")
        self.book.write("Schedule", cell_name(row["row"], column), [[entry]])

    def do_next_occasion(self, use=1.0):
        when, heading, rows = self.occasions()[0]
        self.live_until(when, use)
        self.mark(heading, "x")
        self.diary += [(when, name) for name in names(rows)]
        self.press("Mark done")
        return heading, rows


def names(rows):
    return [row["Component"] for row in rows]


def test_no_visit_is_lost_or_doubled(office, open_book):
    book = open_book(office)
    header, *rows = COMPONENTS
    metered = [[*header, "Meter", "Normal use"], *([*row, "Line", NORMAL_USE] for row in rows)]
    replace_sheet(book, "Components", metered)
    book.format_as("Components", "F2:F9", "YYYY-MM-DD")
    book.clear("Usage", "A2:H99")
    book.clear("Opportunities", "A2:H99")
    log = ((TODAY - 350 * DAY, 0), (TODAY, 5000))
    append(book, "Usage", *({"Date": d, "Meter": "Line", "Reading": r} for d, r in log))
    set_setting(book, "Plan ahead", 104)
    planner = Planner(book)
    planner.press("Replan", on="Start")

    # Two weeks of heavy use bring the work forward.
    before = planner.next_visit("C6")
    planner.live_until(TODAY + 14 * DAY, use=1.8)
    planner.press("Replan")
    assert planner.next_visit("C6") < before

    # An occasion is done a day late, but for one job, which must stay on the Schedule.
    when, _, (left, *finished) = next(each for each in planner.occasions() if len(each[2]) > 1)
    planner.live_until(when + DAY)
    for row in finished:
        planner.mark(row, serial(when + DAY))
    assert "Mark done" in book.click("Replan")
    planner.diary += [(when + DAY, name) for name in names(finished)]
    planner.press("Mark done", on="Start")
    planner.press("Mark done")
    assert planner.next_visit(left["Component"]) < min(map(planner.next_visit, names(finished)))
    planner.do_next_occasion()

    # A pinned job goes on its day, once.
    pinned = planner.today + 9 * DAY
    append(book, "Overrides", {"Rule": "pin", "Component": "C6", "Date": pinned})
    planner.press("Replan")
    while (pinned, "C6") not in planner.diary:
        assert planner.next_visit("C6") == pinned
        planner.do_next_occasion()
    assert planner.next_visit("C6") > pinned + 140 * DAY

    # A vessel calls two days before the next occasion.
    call = planner.occasions()[0][0] - 2 * DAY
    append(book, "Opportunities", {"Date": call, "Opportunity": "Vessel"})
    planner.press("Replan")
    heading, _ = planner.do_next_occasion()
    assert (day(heading["Date"]), "Vessel" in heading["Component"]) == (call, True)

    while planner.today < TODAY + 365 * DAY:
        planner.do_next_occasion(use=0.9)
    # C1's interval is 11.6 weeks of normal use.
    assert 4 <= [name for _, name in planner.diary].count("C1") <= 6
