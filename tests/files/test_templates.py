from datetime import date, timedelta

import pytest

from xlmaint.files.reading import read_book
from xlmaint.files.site_file import inputs_of
from xlmaint.files.templates import new_workbook, template_bytes
from xlmaint.problems import InputError
from xlmaint.tables.actions import perform
from xlmaint.tables.read.last_schedule import read_schedule
from xlmaint.tables.schema import layout
from xlmaint.tables.write.fingerprint import fingerprint


def visits(workbook):
    return [(each.date, each.component) for each in read_schedule(inputs_of(workbook))]


@pytest.mark.parametrize("macros", [False, True])
def test_the_blank_workbook_has_nothing_to_plan(macros):
    book = inputs_of(new_workbook(None, macros, date.today()))
    assert layout.format_number(book) == layout.FORMAT
    with pytest.raises(InputError, match="no components"):
        perform("replan", book)


def test_the_paper_example_gives_the_published_plan():
    """Wildeman and Dekker (1997): T = 11.6 weeks, and 321 a week."""
    (system,) = perform("solve", inputs_of(template_bytes("paper", False))).result.systems
    assert [each.multiple for each in system.components] == [1, 1, 3, 3, 1, 4, 1, 2]
    assert (round(system.base_interval, 1), round(system.cost_rate)) == (11.6, 321)


def test_the_offshore_example_shows_three_models_and_needs_no_note():
    outcome = perform("replan", inputs_of(template_bytes("offshore", False)))
    parts = [each for system in outcome.result.plan.systems for each in system.components]
    assert {each.model for each in parts} == {"minimal repair", "block replacement", "inspection"}
    assert any(each.fitted for each in parts)
    assert outcome.notes == ()
    assert outcome.result.comparison.each_system_alone > 1.02 * outcome.result.cost


def test_the_fleet_breaks_no_limit_and_each_visit_says_what_made_it_due():
    outcome = perform("replan", inputs_of(template_bytes("fleet", False)))
    parts = {each.name: each for each in outcome.site.components}
    for system in outcome.result.systems:
        for occasion in system.occasions:
            for visit in occasion.activities:
                assert not visit.warning
                assert visit.due_date is None or "ue by " in visit.reason
                if parts[visit.component].max_use and visit.due_date:
                    assert occasion.date <= visit.due_date
                    assert " reading " in visit.reason


@pytest.mark.parametrize("today", [date(2025, 3, 2), date(2032, 2, 29)])
def test_the_offshore_example_moves_to_the_present(today, tmp_path):
    moved = new_workbook("offshore", False, today)
    shift = today - timedelta(today.weekday()) - date(2026, 12, 21)
    before = visits(template_bytes("offshore", False))
    assert visits(moved) == [(day + shift, name) for day, name in before]
    assert today <= visits(moved)[0][0] < today + timedelta(14)

    (tmp_path / "moved.xlsx").write_bytes(moved)
    workings = read_book(tmp_path / "moved.xlsx")[layout.WORKINGS.name]
    stamps = [layout.cell_at(workings, spot.row, spot.column) for spot in layout.STAMPS.values()]
    assert stamps == pytest.approx([fingerprint(inputs_of(moved)).detail] * 4, abs=1e-9)


def test_an_unknown_example_is_refused():
    with pytest.raises(ValueError, match="paper, offshore or fleet"):
        template_bytes("../secret", False)
