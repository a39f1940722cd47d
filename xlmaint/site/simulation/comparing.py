"""Run every policy in the same worlds, and set their costs side by side."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.long_term.optimum import LongTermPlan
from xlmaint.planning.parallel import run_all
from xlmaint.planning.policies.registry import make_policy
from xlmaint.planning.progress import Progress, silent
from xlmaint.planning.simulation.sampling import margins
from xlmaint.planning.simulation.simulator import POLICIES, Costs, Ledger, World, simulate
from xlmaint.planning.system import System
from xlmaint.records import PolicyName, Site
from xlmaint.results.simulations import PolicyCost, Replay, ReplayCost, Simulation, SystemSimulation
from xlmaint.site.meters import Meters
from xlmaint.site.prepared import prepare
from xlmaint.site.simulation.futures import LEAST_DECISIONS, Futures, caveats
from xlmaint.site.simulation.replay import Past
from xlmaint.site.simulation.use_patterns import Subject

WORK = 45_000
"""For all the futures of a site, in units of `Subject.effort`. Its replay may take as much."""

_RUNS, _FEWEST_RUNS = 8, 4
_COMPARED: tuple[PolicyName, ...] = POLICIES
_REPLAYED: tuple[PolicyName | Literal["recorded"], ...] = (*_COMPARED, "recorded")


def simulate_site(
    site: Site,
    *,
    seed: int = 0,
    workers: int | None = 1,
    progress: Progress = silent,
    work: float = WORK,
) -> Simulation:
    """`workers` changes nothing but the wait; see `run_all`. Raises InputError."""
    prepared = prepare(site, dated=True)
    meters = Meters(site, prepared.clock)
    subjects = [Subject(prepared, system, meters) for system in prepared.systems]
    share = work / max(len(subjects), 1)
    least_work = LEAST_DECISIONS * sum(each.effort for each in subjects)
    runs = _RUNS if _RUNS * least_work <= work else _FEWEST_RUNS
    trials = [_Trial(Futures(each, share / runs), runs, Past.of(each, share)) for each in subjects]
    jobs = [trial.jobs(seed) for trial in trials]
    done = iter(run_all([job for some in jobs for job in some], workers, progress, "Simulating"))
    figures = [np.array([next(done) for _ in some]) for some in jobs]

    # The axes are world, policy and figure. The past, if there is one, is the last world.
    figures = [each.reshape(-1, len(POLICIES), each.shape[1]) for each in figures]
    yearly = [trial.per_year(each[:runs]) for trial, each in zip(trials, figures, strict=True)]
    with_recorded = any(trial.past.has_history for trial in trials if trial.past)
    systems = tuple(
        trial.result(futures, _replay(trial.past, each[-1], with_recorded) if trial.past else None)
        for trial, futures, each in zip(trials, yearly, figures, strict=True)
    )
    return Simulation(
        costs=_policy_costs(np.sum(yearly, axis=0)),
        replay=_added_up([system.replay for system in systems if system.replay]),
        systems=systems,
        seed=seed,
        notes=(*prepared.notes, *caveats(site, [trial.futures for trial in trials])),
    )


@dataclass(frozen=True)
class _Trial:
    futures: Futures
    runs: int
    past: Past | None

    def jobs(self, seed: int) -> list[partial[Floats]]:
        system = self.futures.subject.prepared
        name = zlib.crc32(system.name.encode(errors="surrogatepass"))
        random = np.random.default_rng([seed, name])
        worlds = [self.futures.draw(random) for _ in range(self.runs)]
        return [
            partial(_run, system.system, system.plan, world, policy, system.settings.shift)
            for world in worlds + ([self.past.world] if self.past else [])
            for policy in POLICIES
        ]

    def per_year(self, figures: Floats) -> Floats:
        return figures * self.futures.subject.site.clock.units_per_year / self.futures.length

    def result(self, yearly: Floats, replay: Replay | None) -> SystemSimulation:
        futures, clock = self.futures, self.futures.subject.site.clock
        return SystemSimulation(
            system=futures.subject.prepared.name,
            use_variation=futures.variation.share,
            variation_source=futures.source,
            spell_days=futures.variation.spell * clock.days_per_unit,
            opportunities_per_year=futures.opportunity_rate * clock.units_per_year,
            runs=self.runs,
            years=futures.length / clock.units_per_year,
            costs=_policy_costs(yearly),
            replay=replay,
        )


def _run(system: System, plan: LongTermPlan, world: World, policy: str, shift: str) -> Floats:
    return _figures(
        simulate(system, plan.intervals, world, make_policy(policy, system, plan, shift))
    )


def _figures(ledger: Ledger) -> Floats:
    """The three costs, the occasions with their odd ends, and those that were held."""
    return np.array([*ledger.costs(), len(ledger.occasions)])


def _policy_costs(yearly: Floats) -> tuple[PolicyCost, ...]:
    totals = yearly[..., :3].sum(axis=-1)
    savings = totals[:, :1] - totals
    means = [Costs(*row[:-1]) for row in yearly.mean(axis=0).tolist()]
    return tuple(
        PolicyCost(
            policy=policy,
            cost=mean.total,
            cost_margin=cost_margin,
            saving=means[0].total - mean.total,
            saving_margin=saving_margin,
            **mean._asdict(),
        )
        for policy, mean, cost_margin, saving_margin in zip(
            _COMPARED, means, margins(totals).tolist(), margins(savings).tolist(), strict=True
        )
    )


def _replay(past: Past, figures: Floats, with_recorded: bool) -> Replay:
    if with_recorded:
        figures = np.vstack([figures, _figures(past.as_recorded())])
    spent = [Costs(*row[:-1]) for row in figures.tolist()]
    costs = tuple(
        ReplayCost(
            policy=policy,
            cost=each.total,
            setups=each.setups,
            preventive=each.preventive,
            failures=each.failures,
            occasions=int(held),
            saving=spent[0].total - each.total,
        )
        for policy, each, held in zip(_REPLAYED, spent, figures[:, -1], strict=False)
    )
    return Replay(start=past.first_day, end=past.last_day, costs=costs)


def _added_up(replays: Sequence[Replay]) -> Replay | None:
    if not replays:
        return None
    figures = ("cost", "setups", "preventive", "failures", "occasions", "saving")
    costs = tuple(
        replace(alike[0], **{name: sum(getattr(each, name) for each in alike) for name in figures})
        for alike in zip(*(replay.costs for replay in replays), strict=True)
    )
    start, end = min(each.start for each in replays), max(each.end for each in replays)
    return Replay(start=start, end=end, costs=costs)
