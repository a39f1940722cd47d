"""Hold what each policy would cost. All costs are expected costs under the model."""

import datetime
from dataclasses import dataclass
from operator import attrgetter
from typing import Literal

from xlmaint.problems import Problem
from xlmaint.records import PolicyName
from xlmaint.results.text_table import text_table

VariationSource = Literal["log", "setting", "assumed"]


@dataclass(frozen=True, kw_only=True)
class PolicyCost:
    """A policy's cost is its mean over the simulated futures, in money per year.

    Attributes:
        policy: The policy's name. "long-term" is the fixed calendar.
        cost, setups, preventive, failures: The whole cost, and its three parts.
        occasions: The number of occasions in a year.
        saving: The saving against the fixed calendar.
        cost_margin, saving_margin: Half the width of a 95% interval for either mean.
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
    """A replay's cost is what a policy would have spent over the whole log, in money.

    Attributes:
        policy: The policy's name, or "recorded" for the visits that the history holds.
        cost, setups, preventive, failures: The whole cost, and its three parts.
        occasions: The number of occasions that were held.
        saving: The saving against the fixed calendar.
    """

    policy: str
    cost: float
    setups: float
    preventive: float
    failures: float
    occasions: int
    saving: float


@dataclass(frozen=True, kw_only=True)
class Replay:
    """A replay runs each policy through the real log, knowing only what was known at each date.

    Attributes:
        start, end: The first and the last date that were replayed.
        costs: A `ReplayCost` for each policy.
    """

    start: datetime.date
    end: datetime.date
    costs: tuple[ReplayCost, ...]


@dataclass(frozen=True, kw_only=True)
class SystemSimulation:
    """A system's simulation is its costs in random futures, and in its real past.

    Attributes:
        system: The system's name.
        use_variation: The share of its usual use within which a component's use is drawn.
        variation_source: Whether that is from the "log" or the "setting", or is "assumed".
        spell_days: The days for which one draw holds.
        opportunities_per_year: The number of opportunities that arise in a year.
        runs, years: The number of futures, and the years that each lasts.
        costs, replay: A `PolicyCost` for each policy, and the `Replay` if there is a log.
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
class Simulation:
    """A simulation compares long-term, paper, adaptive and perhaps optimised. It prints as a table.

    Attributes:
        costs, replay: A `PolicyCost` for each policy and the `Replay`, for the whole site.
        systems: A `SystemSimulation` for each system.
        seed: The whole number that picked the futures.
        notes: A `Problem` for each thing that was assumed.

    >>> [each.policy for each in xlmaint.simulate([pump], 300, today).costs]
    ['long-term', 'paper', 'adaptive']
    """

    costs: tuple[PolicyCost, ...]
    replay: Replay | None
    systems: tuple[SystemSimulation, ...]
    seed: int
    notes: tuple[Problem, ...]

    def __str__(self) -> str:
        split, titles = ("setups", "preventive", "failures"), ("Set-ups", "Preventive", "Failures")
        row = attrgetter("policy", "cost", "cost_margin", *split, "saving", "saving_margin")
        header = ["Policy", "Cost", "+/-", *titles, "Saving", "+/-"]
        text = "Expected cost per year under the model, with 95% intervals.\n"
        text += text_table(header, list(map(row, self.costs)))
        if (replay := self.replay) is None:
            return text
        row = attrgetter("policy", "cost", *split, "occasions", "saving")
        header = ["Policy", "Cost", *titles, "Occasions", "Saving"]
        text += f"\n\nThe log from {replay.start} to {replay.end}, replayed: "
        text += "expected costs, not invoices.\n"
        return text + text_table(header, list(map(row, replay.costs)))
