"""What the schedule and the simulator ask of a policy."""

from collections.abc import Sequence
from typing import Protocol

from xlmaint.planning.arrays import Floats
from xlmaint.planning.state import Occasion, Opportunity, State


class Policy(Protocol):
    """A rule for one system. It keeps no memory: a decision follows from its arguments alone."""

    @property
    def intervals(self) -> Floats:
        """The age at which each component counts as due; infinite if it runs to failure."""

    def decide(self, state: State, opportunities: Sequence[Opportunity]) -> Occasion | None:
        """The next occasion, not before `state.now`; None if nothing will ever be due."""
