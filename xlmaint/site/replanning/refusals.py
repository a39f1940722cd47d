"""Say why a system cannot be scheduled, or which limit its schedule misses, and name the rows."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from xlmaint.planning.policies import policy_class
from xlmaint.planning.policies.policy import TooLargeError, TooShortError, UndatedSchedule
from xlmaint.planning.scheduling.conflicts import ConflictError, closing_rules, missed_limits
from xlmaint.planning.scheduling.rules import Crew, Roster
from xlmaint.problems import InputError, Place, Problem, note
from xlmaint.site.replanning.rulebook import Rulebook
from xlmaint.site.systems import SiteSystem
from xlmaint.wording import counted, label, listed, quote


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
        name, limits = quote(system.components[error.args[0]].name), system.for_a_schedule.limits
        if limits and limits.used_up_within_a_day[error.args[0]]:
            cause = f"{name} reaches its Max use within a day, and limits count in whole days."
            remedy = "Check Max use and the meter. Leave work of every shift off the list."
            raise InputError(
                [Problem(system.place(error.args[0], "max_use"), cause, remedy)]
            ) from None
        cause = f"{name} is due more often than every two days, and this policy plans whole days."
        remedy, also = "Choose the Policy adaptive.", Place("settings", system.name, "policy")
        raise InputError(
            [Problem(system.place(error.args[0]), cause, remedy, also=(also,))]
        ) from None


def check_policy(system: SiteSystem) -> None:
    """Raise InputError if a system needs to be planned as a whole, and its policy cannot."""
    for name in system.members if system.arrays.setups else ():
        if not policy_class(policy := system.site.records.settings_of(name).policy).plans_together:
            cause = f"The policy {policy} cannot plan with Set-ups, Crews or a Downtime cost."
            place = Place("settings", name, "policy")
            raise InputError([Problem(place, cause, "Choose the Policy optimised.")])


def limit_notes(book: Rulebook, undated: UndatedSchedule, *, may_miss: bool) -> Iterator[Problem]:
    """Note each limit that is missed, or raise ConflictError unless it `may_miss`."""
    system, scope = book.system, undated.scope.until(undated.shown_until)
    for miss in (
        missed_limits(scope, undated.shown) if undated.heeded or scope.system.limits else ()
    ):
        name, too_soon = quote(system.components[miss.component].name), miss.day < miss.first
        rules = [] if too_soon else closing_rules(book.rules, miss.component, miss.first, miss.last)
        rules = rules or list(filter(None, [book.rules.crew]))
        if not may_miss:
            component = np.array([miss.component])
            first, last = (1, 0) if too_soon else (miss.first, miss.last)
            raise ConflictError(component, first, last, rules, miss.limit)
        if too_soon:
            cause = (
                f"{name} is visited on {system.clock.date_of(miss.day * system.clock.day)}, "
                f"{counted(int(miss.first - miss.day), 'day')} short of its Min interval: other "
                "limits and rules leave no later day."
            )
        else:
            late = "" if np.isinf(miss.day) else f", by {counted(int(miss.day - miss.last), 'day')}"
            cause = (
                f"{name} passes its {label(miss.limit)} on "
                f"{system.clock.date_of(miss.last * system.clock.day)}{late}: "
                "the rules leave no day."
            )
        yield note(
            system.place(miss.component, miss.limit),
            cause,
            "If the limit must hold, change the rule that is in its way.",
            *dict.fromkeys(book.origins[each].place for each in rules),
        )


def _conflict(conflict: ConflictError, book: Rulebook) -> Problem:
    system = book.system
    origins = (origin for rule, origin in book.origins.items() if rule in conflict.rules)
    culprits = {o.place: f"the {quote(o.kind)}" if o.kind.islower() else o.kind for o in origins}
    remedy = "Change or remove one of them."
    if conflict.limit:
        culprits[system.place(conflict.components[0], conflict.limit)] = label(conflict.limit)
        remedy += " The Policy optimised would miss the limit by as little as it can."
    rules = listed(list(dict.fromkeys(culprits.values())))
    names = listed([quote(system.components[index].name) for index in conflict.components])
    start, end = (
        system.clock.date_of(d * system.clock.day) for d in (conflict.first, conflict.last)
    )
    when = f" on {start}" if start == end else f" from {start} to {end}"
    when = when if conflict.first <= conflict.last else ""
    if any(isinstance(each, Crew | Roster) for each in conflict.rules):
        work = names or "the work"
        cause = f"No way was found to fit {work} into the crew's hours{when}, under {rules}."
    elif conflict.limit and len(culprits) == 1:
        cause = f"This policy found no way to keep the {rules} of {names} with the other limits."
        remedy = "Choose the Policy optimised."
    elif len(set(culprits.values())) == 1 < len(culprits):
        cause = f"These rules give {names} different days, but each is about its next visit."
    else:
        cause = f"The rules leave no day for {names}{when}: {rules} cannot hold together."
    first, *others = sorted(culprits, key=lambda place: place.table != "overrides")
    return Problem(first, cause, remedy, also=tuple(others))
