"""Say why a system cannot be scheduled, or which limit its schedule misses, and name the rows."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from xlmaint.planning.policies.policy import TooLargeError, TooShortError, UndatedSchedule
from xlmaint.planning.scheduling.conflicts import ConflictError, closing_rules, missed_limits
from xlmaint.problems import InputError, Place, Problem, note
from xlmaint.site.replanning.rulebook import Rulebook
from xlmaint.wording import counted, listed, quote


@contextmanager
def in_words(book: Rulebook) -> Iterator[None]:
    """Turn a policy's refusal into an InputError at the rows that cause it."""
    system = book.system
    try:
        yield
    except ConflictError as conflict:
        raise InputError([_conflict(conflict, book)]) from None
    except TooLargeError as error:
        cause = f"Planning this far ahead would take {error}."
        remedy = "Shorten Plan ahead, which is in time units, or check the scales."
        place = Place("settings", system.name, "plan_ahead")
        raise InputError([Problem(place, cause, remedy)]) from None
    except TooShortError as error:
        name = quote(system.components[error.args[0]].name)
        cause = f"{name} is due more often than every two days, and this policy plans whole days."
        remedy, also = "Choose the Policy adaptive.", Place("settings", system.name, "policy")
        raise InputError(
            [Problem(system.place(error.args[0]), cause, remedy, also=(also,))]
        ) from None


def limit_notes(book: Rulebook, undated: UndatedSchedule, *, may_miss: bool) -> Iterator[Problem]:
    """Note each Max interval that is missed, or raise ConflictError unless it `may_miss`."""
    system, scope = book.system, undated.scope.until(undated.shown_until)
    for miss in missed_limits(scope, undated.shown) if undated.heeded else ():
        rules = closing_rules(book.rules, miss.component, miss.first, miss.last)
        rules = rules or list(filter(None, [book.rules.crew]))
        if not may_miss:
            raise ConflictError(np.array([miss.component]), miss.first, miss.last, rules, True)
        origins = dict.fromkeys(book.origins[each] for each in rules)
        late = "" if np.isinf(miss.day) else f", by {counted(int(miss.day - miss.last), 'day')}"
        yield note(
            system.place(miss.component, "max_interval"),
            f"{quote(system.components[miss.component].name)} passes its Max interval on "
            f"{system.clock.date_of(miss.last * system.clock.day)}{late}: the rules leave no day.",
            "If the limit must hold, change the rule that is in its way.",
            *(each.place for each in origins),
        )


def _conflict(conflict: ConflictError, book: Rulebook) -> Problem:
    system = book.system
    origins = (origin for rule, origin in book.origins.items() if rule in conflict.rules)
    culprits = {o.place: f"the {quote(o.kind)}" if o.kind.islower() else o.kind for o in origins}
    remedy = "Change or remove one of them."
    if conflict.by_limit:
        culprits[system.place(conflict.components[0], "max_interval")] = "Max interval"
        remedy += " The Policy optimised would miss the limit by as little as it can."
    rules = listed(list(dict.fromkeys(culprits.values())))
    names = listed([quote(system.components[index].name) for index in conflict.components])
    start, end = (
        system.clock.date_of(d * system.clock.day) for d in (conflict.first, conflict.last)
    )
    when = f" on {start}" if start == end else f" from {start} to {end}"
    when = when if conflict.first <= conflict.last else ""
    if book.rules.crew in conflict.rules:
        work = names or "the work"
        cause = f"No way was found to fit {work} into the crew's hours{when}, under {rules}."
    elif len(set(culprits.values())) == 1 < len(culprits):
        cause = f"These rules give {names} different days, but each is about its next visit."
    else:
        cause = f"The rules leave no day for {names}{when}: {rules} cannot hold together."
    first, *others = sorted(culprits, key=lambda place: place.table != "overrides")
    return Problem(first, cause, remedy, also=tuple(others))
