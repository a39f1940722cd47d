from datetime import date
from unittest.mock import Mock

from tests.excel.messages import formula_request, value_of
from tests.excel.paper import COMPONENTS
from xlmaint.excel import recent_results
from xlmaint.excel.dispatch import answer


def test_an_unchanged_input_is_solved_once_a_day(monkeypatch):
    monkeypatch.setattr(recent_results, "perform", perform := Mock(wraps=recent_results.perform))

    def solved(name, setup_cost):
        assert value_of(answer(formula_request(name, COMPONENTS, setup_cost)))
        return perform.call_count

    assert [solved("MAINT_COST", 123), solved("MAINT_COST", 123), solved("MAINT_PLAN", 123)] == [
        1
    ] * 3
    assert solved("MAINT_COST", 123.001) == 2
    monkeypatch.setattr(recent_results, "date", Mock(today=lambda: date(2099, 1, 1)))
    assert solved("MAINT_COST", 123) == 3
