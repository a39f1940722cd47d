import pytest

from tests.site.sites import errors, log, notes, pump, site


def weekly(*values):
    rows = ((7 * (at + 1 - len(values)), value) for at, value in enumerate(values))
    return site(pump(normal_use=80, last_maintained=None), usage=log("reading", *rows))


@pytest.mark.parametrize(
    ("values", "row", "words"),
    [
        ((82_000, 820_500, 83_100), 1, "820,500 on 2026-12-28 is probably a slip"),
        ((81_500, 82_000, 8_250, 83_100), 2, "probably a slip"),
        ((81_000, 82_950, 82_050, 83_100), 1, "probably a slip"),
        ((81_000, 81_700, 81_240, 83_100), 2, "probably a slip"),
        ((99_950, 30), 1, "yes under Reset on this row"),
        ((99_400, 99_950, 30, 600), 2, "yes under Reset on this row"),
        ((500, 400) * 10, 0, "put it under Amount"),
    ],
)
def test_the_row_to_blame_for_a_fall(values, row, words):
    (error,) = errors(weekly(*values))
    assert error.startswith(f"usage[{row}].reading: ")
    assert words in error


def test_each_slip_is_named():
    assert len(errors(weekly(100, 6000, 1100, 1600, 21, 2600))) == 2


def test_two_readings_of_one_day():
    assert notes(site(usage=log("reading", (-20, 0), (0, 200), (0, 190)))) == []
    (note,) = notes(site(usage=log("reading", (-40, 0), (-20, 200), (0, 400), (0, 2000))))
    assert note.startswith("usage[3].reading: This means 9 times the usual use")


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([(-20, 0), (-10, 2000), (0, 4000)], "20 times its Normal use: the units probably differ"),
        ([(-20, 0), (0, 4)], "the units probably differ"),
        ([(-300, 0), (-2, 2980), (0, 4000)], "51 times normal use"),
        ([(-20, 99_950), (0, 130, True)], "taken as 130"),
        ([(-20, 99_950), (0, 45_000, True)], "been as usual"),
        ([(-20, 99_950), (0, 30, True)], "been as usual"),
        ([(-20, 5)], "One reading"),
        ([(-200, 0), (-100, 1000)], "older than the Use window"),
        ([(-10, 0), (0, 100)], "before the usage log begins"),
        ([(-20, 0), (0, 200), (1, 0)], "after today (2027-01-04): 1 row"),
    ],
)
def test_what_is_assumed_is_noted(rows, words):
    (note,) = notes(site(usage=log("reading", *rows)))
    assert words in note


def test_an_idle_meter_needs_a_note_unless_that_is_expected():
    flat = log("reading", (-200, 70), (-100, 70), (0, 70))
    (note,) = notes(site(usage=flat))
    assert "has stood still since 2026-06-18. It is taken to stay idle" in note
    assert notes(site(pump(expected_use=0), usage=flat)) == []
