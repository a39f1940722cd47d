"""Hold the planner's rules, as limits on the visits to come."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from xlmaint.planning.arrays import Floats, Ints
from xlmaint.planning.calendar import Calendar
from xlmaint.planning.policies.paper.groups import Crew, Group
from xlmaint.planning.state import Occasion


class ConflictError(Exception):
    """The rules leave `components` no time in `start`..`end`, or the crew no room there."""

    def __init__(self, components: Ints, start: float, end: float, *, crew: bool = False) -> None:
        super().__init__("the rules contradict each other")
        self.components, self.start, self.end, self.crew = components, start, end, crew


@dataclass(frozen=True)
class Rules:
    """Row v of `earliest` and `latest` limits each component's v-th visit from now.

    A visit with a finite `latest` must take place. The last row is free, and stands for all
    further visits. No occasion falls before `opens`.
    """

    calendar: Calendar
    earliest: Floats
    latest: Floats
    crew: Crew | None = None
    opens: float = 0.0

    @classmethod
    def unlimited(cls, calendar: Calendar, components: int, visits: int = 2) -> "Rules":
        """Return rules that limit none of so many visits to so many components."""
        shape = (visits + 1, components)
        return cls(calendar, np.full(shape, -np.inf), np.full(shape, np.inf))

    @property
    def pinned_times(self) -> Floats:
        """Return the times to which some visit is pinned."""
        return np.unique(self.latest[self.earliest == self.latest])

    def after(self, occasion: Occasion) -> "Rules":
        """Return the rules that remain once an occasion has been held."""
        earliest, latest = self.earliest.copy(), self.latest.copy()
        for limits in (earliest, latest):
            limits[:-1, occasion.components] = limits[1:, occasion.components]
        opens = occasion.time + (self.calendar.day if self.calendar.week else 0.0)
        return replace(self, earliest=earliest, latest=latest, opens=opens)

    def hold_in(self, groups: Iterable[Group], horizon: float) -> bool:
        """Tell whether the dates of a schedule up to `horizon` break no limit or blackout."""
        rules, days_of = self, self.calendar.days_of
        for group in groups:
            members, day = group.visits.component, days_of(group.time)
            if (
                (day < days_of(rules.earliest[0, members])).any()
                or (day > days_of(rules.latest[0, members])).any()
                or self.calendar.is_closed(day * self.calendar.day, members).any()
                or (self.crew is not None and not self.crew.can_do(members))
            ):
                return False
            rules = rules.after(group.occasion)
        left = rules.latest[0]
        return not (days_of(left[np.isfinite(left)]) <= days_of(horizon)).any()
