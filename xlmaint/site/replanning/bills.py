"""Say what each occasion pays for each set-up, and which visits need a warning."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from xlmaint.planning.policies.policy import UndatedSchedule
from xlmaint.planning.scheduling.conflicts import missed_limits
from xlmaint.planning.scheduling.rules import Roster
from xlmaint.planning.scheduling.scope import Scope
from xlmaint.planning.setups import DOWNTIME, OWN, SHARED
from xlmaint.planning.state import Occasion
from xlmaint.results.schedules import SetupCost
from xlmaint.site.systems import SiteSystem

Bill = dict[str, tuple[SetupCost, ...]]
"""A bill has the set-ups of each system that has visits at one occasion, its own first."""

_NAMES = {OWN: "Set-up", DOWNTIME: "Downtime"}


def setup_bills(system: SiteSystem, scope: Scope, occasions: Sequence[Occasion]) -> list[Bill]:
    """Return each occasion's bill. What several need is on the first, and at 0 on the others."""
    if (setups := scope.system.setups) is None:
        costs = scope.setup_costs(occasions)
        return [{system.name: (SetupCost(_NAMES[OWN], each),)} for each in costs]
    bookings = scope.bookings(occasions)
    at = np.repeat(np.arange(len(occasions)), [len(each.components) for each in occasions])
    paid: dict[tuple[int, int], float] = defaultdict(float)
    for visit, number, cost in zip(*(each.tolist() for each in bookings.charges()), strict=True):
        paid[visit, number] += cost
    sums: list[dict[str, dict[tuple[int, str], float]]] = [{} for _ in occasions]
    for visit, index in enumerate(bookings.who.tolist()):
        own = sums[at[visit]].setdefault(system.components[index].system, defaultdict(float))
        for number in np.flatnonzero(setups.days_needed[index]).tolist():
            kind, source = setups.every[number][:2]
            name = _NAMES.get(kind) or system.site.records.setups[source].name
            own[kind, name] += paid[visit, number]
    return [
        {
            name: tuple(SetupCost(key[1], own[key], key[0] == SHARED) for key in sorted(own))
            for name, own in each.items()
        }
        for each in sums
    ]


def warnings(scope: Scope, undated: UndatedSchedule) -> dict[tuple[float, int], str]:
    """Return, by day and component, a few words on each visit for which something gave way."""
    found = {}
    if scope.rules.of_kind(Roster):
        bookings = scope.bookings(undated.shown)
        is_over = bookings.hours @ bookings.hours_over() > 0
        visits = zip(bookings.days[is_over].tolist(), bookings.who[is_over].tolist(), strict=True)
        found = dict.fromkeys(visits, "Crew over")
    if undated.lower_bound is not None:
        for miss in missed_limits(scope.until(undated.shown_until), undated.shown):
            found[miss.day, miss.component] = "Too soon" if miss.day < miss.first else "Past limit"
    return found
