"""Define what the schedule and the simulator ask of a policy."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property

from xlmaint.planning.long_term.optimum import LongTermPlan
from xlmaint.planning.state import Occasion, Opportunity, State
from xlmaint.planning.system import System
from xlmaint.planning.visits import Decomposition


class Policy(ABC):
    """A policy chooses a system's occasions, one at a time. It remembers none of its choices."""

    motive = "for a lower cost in the long run"
    """The Schedule says that a lone visit was moved from its due date for this reason."""
    leeway = 0.4
    """A visit may move by this share of its interval to fit the rules, or more if they force it."""
    keeps_calendar = False
    """A policy that keeps a calendar is told that use is normal, and of no opportunities."""
    later_visits_move = True
    """A move is priced as if the visits after it moved along, or else stayed in place."""

    def __init__(self, system: System, plan: LongTermPlan, shift: str = "short-term") -> None:
        self.system, self.plan, self.shift = system, plan, shift
        self.intervals = plan.intervals

    @abstractmethod
    def decide(self, state: State, opportunities: Sequence[Opportunity]) -> Occasion | None:
        """Return the next occasion, not before `state.now`, or None if nothing will be due."""

    @cached_property
    def decomposition(self) -> Decomposition:
        """Return what gives each visit its due date, and prices a move from there."""
        own_best = self.plan.candidates.own_best
        return Decomposition(self.system, self.intervals, own_best, self.later_visits_move)
