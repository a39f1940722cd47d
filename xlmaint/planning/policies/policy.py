"""Define what Replan and Simulate ask of a policy, and what they get."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.long_term.optimum import LongTermPlan
from xlmaint.planning.progress import Progress, silent
from xlmaint.planning.scheduling.rules import Rule
from xlmaint.planning.scheduling.scope import Scope
from xlmaint.planning.state import Occasion
from xlmaint.planning.system import System
from xlmaint.planning.visits import Decomposition, Group


class TooLargeError(Exception):
    """The policy cannot plan so far ahead. The message says what that would take."""


class TooShortError(Exception):
    """The policy cannot plan the component whose row is the argument, as it is due too often."""


@dataclass(frozen=True, eq=False)
class UndatedSchedule:
    """An undated schedule has `occasions` up to the ends of its `scope`.

    Only the first are shown, with the price of their moves, as `groups`. Those are complete up to
    each component's time in `shown_until`. The rest look ahead. The `heeded` rules had a say in it.
    An optimiser adds its `lower_bound`, which holds for every so many days (`day_step`), the
    `savings` of each visit, and what moving the last schedule's dates saves (`moves_save`).
    `hour_savings` is what one more hour would save in each period of the rosters.
    """

    scope: Scope
    occasions: list[Occasion]
    groups: list[Group]
    shown_until: Floats
    heeded: tuple[Rule, ...]
    lower_bound: float | None = None
    day_step: float = 1.0
    savings: Floats | None = None
    moves_save: float | None = None
    hour_savings: Floats | None = None

    @property
    def shown(self) -> list[Occasion]:
        """Return the occasions of the schedule itself."""
        return self.occasions[: len(self.groups)]


class Policy(ABC):
    """A policy chooses a system's occasions. It remembers none of its choices."""

    motive = "for a lower cost in the long run"
    """The Schedule says that a lone visit was moved from its due date for this reason."""
    keeps_calendar = False
    """A policy that keeps a calendar is told that use is normal, and of no opportunities."""
    later_visits_move = True
    """A move is priced as if the visits after it moved along, or else stayed in place."""
    is_rough = False
    """A simulation replans hundreds of times, so it weighs fewer days and proves little."""
    may_miss_limits = False
    """Where the rules leave no day within a limit, it goes on the nearest, or else it refuses."""
    plans_together = False
    """It can plan systems that share set-ups or crews, or pay for downtime."""

    def __init__(self, system: System, plan: LongTermPlan, shift: str = "short-term") -> None:
        self.system, self.plan, self.shift = system, plan, shift
        self.intervals = plan.intervals

    def for_system(self, system: System) -> Self:
        """Return the same policy for the same components under other limits."""
        policy = type(self)(system, self.plan, self.shift)
        policy.is_rough = self.is_rough
        return policy

    @abstractmethod
    def schedule(
        self,
        scope: Scope,
        horizon: float | None,
        last: Sequence[Occasion] = (),
        progress: Progress = silent,
    ) -> UndatedSchedule:
        """Plan up to the time `horizon`, or as far as suits the policy, after the `last` schedule.

        The scope's own ends are not used. Raise ConflictError if its rules cannot all be kept.
        """

    @cached_property
    def decomposition(self) -> Decomposition:
        """Return what gives each visit its due date, and prices a move from there."""
        own_best = self.plan.candidates.own_best
        intervals = np.where(self.system.fixed, np.inf, self.intervals)
        return Decomposition(self.system, intervals, own_best, self.later_visits_move)
