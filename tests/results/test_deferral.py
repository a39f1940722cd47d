import copy
import pickle
from dataclasses import asdict, dataclass, replace

import pytest

from tests.site.replanning.sites import WEEKDAYS, worked_example
from xlmaint.results.deferral import Deferring, deferred


@dataclass(frozen=True)
class Answer(Deferring):
    value: int


def test_work_is_done_once_and_only_when_it_is_read():
    calls = []
    answer = Answer(deferred(lambda number: calls.append(number) or number, 42))
    assert calls == []
    assert (answer.value, answer.value, calls) == (42, 42, [42])


@pytest.mark.parametrize(
    "look", [repr, hash, vars, asdict, replace, copy.copy, copy.deepcopy, pickle.dumps]
)
def test_it_looks_as_if_it_had_held_the_value_all_along(look):
    assert look(Answer(deferred(lambda: 42))) == look(Answer(42))


def test_a_schedule_that_nobody_has_read_can_be_sent_to_another_process():
    sent = pickle.loads(pickle.dumps(worked_example(working_days=WEEKDAYS)))
    assert sent == worked_example(working_days=WEEKDAYS)
