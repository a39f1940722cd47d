"""The policies, by the names that planners type."""

from xlmaint.planning.long_term.optimum import LongTermPlan
from xlmaint.planning.policies.fixed_calendar import FixedCalendar
from xlmaint.planning.policies.paper.paper_policy import PaperPolicy
from xlmaint.planning.policies.policy import Policy
from xlmaint.planning.system import System


def make_policy(name: str, system: System, plan: LongTermPlan, shift: str = "short-term") -> Policy:
    match name:
        case "paper":
            return PaperPolicy(system, plan, shift)
        case "long-term":
            return FixedCalendar(system, plan)
        case "adaptive":
            from xlmaint.planning.policies.adaptive.adaptive_policy import AdaptivePolicy

            return AdaptivePolicy(system, plan)
    raise ValueError(f"there is no policy called {name!r}")
