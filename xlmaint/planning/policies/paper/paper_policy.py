"""Follow the rolling-horizon policy of Wildeman and Dekker (1997)."""

from collections.abc import Sequence

from xlmaint.planning.long_term.optimum import LongTermPlan
from xlmaint.planning.policies.fixed_calendar import FixedCalendar
from xlmaint.planning.policies.paper.grouping import group
from xlmaint.planning.policies.paper.groups import Conditions
from xlmaint.planning.policies.policy import Policy
from xlmaint.planning.state import Occasion, Opportunity, State
from xlmaint.planning.system import System


class PaperPolicy(Policy):
    """The policy groups each component's next two visits, and carries out the first group."""

    motive = "to fit the other visits"
    leeway = 0.7

    def __init__(self, system: System, plan: LongTermPlan, shift: str = "short-term") -> None:
        super().__init__(system, plan, shift)
        self.later_visits_move = shift == "long-term"
        self._calendar = FixedCalendar(system, plan)

    def decide(self, state: State, opportunities: Sequence[Opportunity]) -> Occasion | None:
        """Return the first group of the best grouping."""
        # With nothing to react to, the long-term plan is optimal. A grouping could spoil it, as
        # its far end lacks the frequent work and so overrates doing the rare work early.
        if not opportunities and self._calendar.is_undisturbed(state):
            return self._calendar.decide(state.at_normal_use(), opportunities)
        conditions = Conditions(self.system.setup_cost, opportunities)
        groups = group(self.decomposition.tentative(state), conditions, first_only=True)
        return groups[0].occasion if groups else None
