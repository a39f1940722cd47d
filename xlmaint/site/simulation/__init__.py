"""Run every policy in the same random futures and the real past, and compare their costs."""

import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.parallel import run_all
from xlmaint.planning.policies import POLICIES, policy_class
from xlmaint.planning.policies.policy import Policy
from xlmaint.planning.progress import Progress, silent
from xlmaint.planning.scheduling.conflicts import check_demands
from xlmaint.planning.simulation.sampling import margins
from xlmaint.planning.simulation.simulator import COMPARED, Ledger, Spent, World, simulate
from xlmaint.problems import stop_on_errors
from xlmaint.results.simulations import PolicyCost, Replay, ReplayCost, Simulation, SystemSimulation
from xlmaint.site.checked_site import CheckedSite
from xlmaint.site.preparation import each_on_its_own, prepare
from xlmaint.site.replanning.refusals import in_words
from xlmaint.site.replanning.rulebook import Rulebook
from xlmaint.site.simulation.futures import (
    LEAST_STEPS,
    Futures,
    caveats,
    longest_future,
    simplifications,
)
from xlmaint.site.simulation.replay import Past
from xlmaint.site.simulation.use_patterns import UsePattern
from xlmaint.site.systems import SiteSystem

WORK = 45_000
"""A site's futures may take this much `UsePattern.effort` in all, and its replay as much again."""

_RUNS, _FEWEST_RUNS = 8, 4


def simulate_site(
    site: CheckedSite,
    *,
    seed: int = 0,
    workers: int | None = 1,
    progress: Progress = silent,
    work: float = WORK,
    policies: Iterable[str] | None = None,
) -> Simulation:
    """Compare the three standing policies, and others in `policies` or else the site's own.

    `workers` changes nothing but the wait. Raise InputError for a fault in the input.
    """
    planned, notes = prepare(site)
    notes = (*notes, *simplifications(planned))
    planned = [each for system in planned for each in each_on_its_own(system)]
    planned = [replace(each, in_view=longest_future(each)) for each in planned]
    asked = [each.settings.policy for each in planned] if policies is None else list(policies)
    compared = (*COMPARED, *(name for name in POLICIES if name in asked and name not in COMPARED))
    books = [Rulebook(system, {}) for system in planned]
    stop_on_errors([*notes, *(p for book in books for p in book.problems if p.severity == "error")])
    for book in books:
        with in_words(book):
            check_demands(book.scope())
    patterns = [UsePattern(book.system, book.rules, compared) for book in books]
    share = work / max(len(patterns), 1)
    least_work = LEAST_STEPS * sum(each.effort for each in patterns)
    runs = _RUNS if _RUNS * least_work <= work else _FEWEST_RUNS
    trials = [_Trial(Futures(each, share / runs), runs, Past.of(each, share)) for each in patterns]
    jobs = [trial.jobs(seed) for trial in trials]
    done = iter(run_all([job for some in jobs for job in some], workers, progress, "Simulating"))
    figures = [np.array([next(done) for _ in some]) for some in jobs]

    # The axes are world, policy and figure. The past, if there is one, is the last world.
    figures = [each.reshape(-1, len(compared), each.shape[1]) for each in figures]
    yearly = [trial.per_year(each[:runs]) for trial, each in zip(trials, figures, strict=True)]
    with_recorded = any(trial.past.has_history for trial in trials if trial.past)
    systems = tuple(
        trial.result(futures, _replay(trial.past, each[-1], with_recorded) if trial.past else None)
        for trial, futures, each in zip(trials, yearly, figures, strict=True)
    )
    return Simulation(
        costs=_policy_costs(compared, np.sum(yearly, axis=0)),
        replay=_added_up([system.replay for system in systems if system.replay]),
        systems=systems,
        seed=seed,
        notes=(*notes, *caveats([trial.futures for trial in trials])),
    )


@dataclass(frozen=True)
class _Trial:
    futures: Futures
    runs: int
    past: Past | None

    def jobs(self, seed: int) -> list[partial[Floats]]:
        system = self.futures.pattern.system
        code = zlib.crc32(system.name.encode(errors="surrogatepass"))
        random = np.random.default_rng([seed, code])
        worlds = [self.futures.draw(random) for _ in range(self.runs)]
        return [
            partial(_run, _policy(name, system), world, system.settings.frozen_days)
            for world in worlds + ([self.past.world] if self.past else [])
            for name in self.futures.pattern.policies
        ]

    def per_year(self, figures: Floats) -> Floats:
        return figures * self.futures.pattern.system.clock.units_per_year / self.futures.length

    def result(self, yearly: Floats, replay: Replay | None) -> SystemSimulation:
        futures, clock = self.futures, self.futures.pattern.system.clock
        return SystemSimulation(
            system=futures.pattern.system.name,
            use_variation=futures.variation.share,
            variation_source=futures.source,
            spell_days=futures.variation.spell * clock.days_per_unit,
            opportunities_per_year=futures.opportunity_rate * clock.units_per_year,
            runs=self.runs,
            years=futures.length / clock.units_per_year,
            costs=_policy_costs(futures.pattern.policies, yearly),
            replay=replay,
        )


def _policy(name: str, system: SiteSystem) -> Policy:
    arrays = system.for_a_schedule if system.for_a_schedule.limits else system.arrays
    policy = policy_class(name)(arrays.never_retiring(), system.plan, system.settings.shift)
    policy.is_rough = True
    return policy


def _run(policy: Policy, world: World, frozen_days: float) -> Floats:
    return _figures(simulate(policy, world, frozen_days))


def _figures(ledger: Ledger) -> Floats:
    """Return the three costs, the occasions with their odd ends, and those that were held."""
    return np.array([*ledger.costs(), len(ledger.occasions)])


def _policy_costs(policies: Sequence[str], yearly: Floats) -> tuple[PolicyCost, ...]:
    totals = yearly[..., :3].sum(axis=-1)
    savings = totals[:, :1] - totals
    means = [Spent(*row[:-1]) for row in yearly.mean(axis=0).tolist()]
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
            policies, means, margins(totals).tolist(), margins(savings).tolist(), strict=True
        )
    )


def _replay(past: Past, figures: Floats, with_recorded: bool) -> Replay:
    if with_recorded:
        figures = np.vstack([figures, _figures(past.as_recorded())])
    spent = [Spent(*row[:-1]) for row in figures.tolist()]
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
        for policy, each, held in zip(
            (*past.pattern.policies, "recorded"), spent, figures[:, -1], strict=False
        )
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
