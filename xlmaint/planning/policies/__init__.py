"""List the policies, which choose the dates from the ages, the expected use and the rules.

A new policy is one file with a subclass of `Policy` or `RollingPolicy`, and one line in `POLICIES`.
"""

from pkgutil import resolve_name
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from xlmaint.planning.policies.policy import Policy


class NamedPolicy(NamedTuple):
    """A named policy is the class at `place`, imported on demand. `help` follows its name."""

    place: str
    help: str
    spellings: tuple[str, ...] = ()


POLICIES = {
    "optimised": NamedPolicy(
        "optimised:OptimisedPolicy", "finds the cheapest dates", ("optimized", "optimal")
    ),
    "paper": NamedPolicy("paper.paper_policy:PaperPolicy", "regroups the long-term plan's visits"),
    "adaptive": NamedPolicy(
        "adaptive.adaptive_policy:AdaptivePolicy", "weighs each visit by its wear"
    ),
    "long-term": NamedPolicy(
        "fixed_calendar:FixedCalendar", "keeps calendar dates whatever the use"
    ),
}


def policy_name(spelling: str) -> str:
    """Return the name that another spelling stands for, or else the spelling itself."""
    return next((name for name, each in POLICIES.items() if spelling in each.spellings), spelling)


def policy_class(name: str) -> type["Policy"]:
    """Return the class of the policy that planners know by this name."""
    found: type[Policy] = resolve_name(f"{__name__}.{POLICIES[name].place}")
    return found
