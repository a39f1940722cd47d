"""What each policy would cost, as frozen values. All costs are expected costs under the model."""

import datetime
from dataclasses import dataclass
from typing import Literal

from xlmaint.problems import Problem
from xlmaint.records import PolicyName
from xlmaint.results.printable import Printable

VariationSource = Literal["log", "setting", "assumed"]


@dataclass(frozen=True, kw_only=True)
class PolicyCost:
    """A policy's mean figures per year. The policy "long-term" is the fixed calendar.

    `cost` is `setups` + `preventive` + `failures`, and `saving` is against the fixed calendar.
    Each `margin` is half the width of a 95% interval for the mean.
    """

    policy: PolicyName
    cost: float
    cost_margin: float
    setups: float
    preventive: float
    failures: float
    occasions: float
    saving: float
    saving_margin: float


@dataclass(frozen=True, kw_only=True)
class ReplayCost:
    """Totals over a replay. The policy "recorded" is the visits that the history holds."""

    policy: PolicyName | Literal["recorded"]
    cost: float
    setups: float
    preventive: float
    failures: float
    occasions: int
    saving: float


@dataclass(frozen=True, kw_only=True)
class Replay:
    """The real log from `start` to `end`, each policy knowing only what was known at each date."""

    start: datetime.date
    end: datetime.date
    costs: tuple[ReplayCost, ...]


@dataclass(frozen=True, kw_only=True)
class SystemSimulation:
    """`runs` futures of `years` each.

    Use is drawn evenly within ± `use_variation` (0.3 is 30%) of each component's usual use, and
    holds for `spell_days`. `replay` is None where the system has no log to replay.
    """

    system: str
    use_variation: float
    variation_source: VariationSource
    spell_days: float
    opportunities_per_year: float
    runs: int
    years: float
    costs: tuple[PolicyCost, ...]
    replay: Replay | None


@dataclass(frozen=True, kw_only=True)
class Simulation(Printable):
    """`costs` and `replay` are for the whole site, in the order long-term, paper, adaptive."""

    costs: tuple[PolicyCost, ...]
    replay: Replay | None
    systems: tuple[SystemSimulation, ...]
    seed: int
    notes: tuple[Problem, ...]
