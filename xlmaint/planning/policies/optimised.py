"""Choose all the dates at once, within the rules, and prove how near the cheapest they are."""

from collections.abc import Sequence

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.policies.policy import Policy, TooLargeError, TooShortError, UndatedSchedule
from xlmaint.planning.progress import Progress, silent
from xlmaint.planning.scheduling.conflicts import check_demands, check_firm_hours
from xlmaint.planning.scheduling.cooling import QUICK, THOROUGH
from xlmaint.planning.scheduling.costs import objective
from xlmaint.planning.scheduling.days import chosen_days, room, rough_days
from xlmaint.planning.scheduling.figures import hour_savings, visit_savings
from xlmaint.planning.scheduling.optimiser import improve, network_of, optimise
from xlmaint.planning.scheduling.postponing import postponed
from xlmaint.planning.scheduling.scope import Scope
from xlmaint.planning.scheduling.sharing.offers import SharedNetwork
from xlmaint.planning.scheduling.steadiness import steadied
from xlmaint.planning.state import Occasion

_DAYS_IN_A_YEAR = 365.25
_LOOK_AHEAD = 2
"""It plans this many base intervals past the horizon, so that the last dates are not cut to fit."""
_MOST_DAYS = 2000
"""The work grows with the square of the days, so a longer schedule gets coarser ones."""
_REFINED_DAYS = 4
"""Each occasion of a rough schedule may then move by up to this many days."""
_LEAST_INTERVAL = 2
"""An interval must hold this many of the days on offer, or whole days could not follow it."""


class OptimisedPolicy(Policy):
    """The policy finds the cheapest schedule on whole days, and looks a year ahead unless told."""

    may_miss_limits = True
    plans_together = True

    def schedule(
        self,
        scope: Scope,
        horizon: float | None,
        last: Sequence[Occasion] = (),
        progress: Progress = silent,
    ) -> UndatedSchedule:
        """Return the cheapest schedule, or one as good that keeps the `last` one's dates."""
        scope, end, days = self.framed(scope, horizon, last)
        rules, now, is_coarse = scope.rules, scope.state.now, self._is_coarse(scope)
        progress("Pricing the days", 0.0)
        network = network_of(scope, np.maximum(days * rules.day, now))
        effort = QUICK if self.is_rough else THOROUGH
        best, bound, hour_prices = optimise(network, effort, progress)
        if isinstance(network, SharedNetwork) and (wider := network.allowing(best)) is not network:
            # The bound is of use only among schedules that may be over by as much.
            network, known = wider, [wider.route(best.slots, best.members)]
            best, bound, hour_prices = optimise(network, effort, progress, known)
        if is_coarse:
            most = min(room(scope), _MOST_DAYS)
            rough, near = network.occasions(best), rules.days_of(network.times[best.slots.node])
            # What each fixed task loses to rough days adds up along the schedule.
            days = chosen_days(scope, most if self.system.fixed.any() else 2, near, _REFINED_DAYS)
            network = network_of(scope, np.maximum(days * rules.day, now))
            best = improve(network, postponed(network, network.solution_of(rough)))
        occasions, moves_save = network.occasions(best), None
        check_firm_hours(scope, occasions)
        # Days past a limit have a price in the network, which is no part of the objective.
        bound -= max(best.cost - objective(scope, occasions), 0.0)
        if last:
            occasions, moves_save = steadied(network, best, last)
        shown = [each for each in occasions if each.time <= end * (1 + 1e-9)]
        return UndatedSchedule(
            scope,
            occasions,
            list(self.decomposition.priced(scope.state, shown)),
            np.full(len(self.system), end),
            rules.every,
            lower_bound=min(max(bound, 0.0), objective(scope, occasions)),
            day_step=len(rules.open_days(days[0], days[-1])) / len(days) if len(days) else 1.0,
            savings=None if self.is_rough else visit_savings(network, occasions),
            moves_save=moves_save,
            hour_savings=hour_savings(network, occasions, hour_prices),
        )

    def framed(
        self, scope: Scope, horizon: float | None, last: Sequence[Occasion] = ()
    ) -> tuple[Scope, float, Floats]:
        """Return the scope with its look-ahead, the end of the schedule, and the days to weigh."""
        rules, now, shortest = scope.rules, scope.state.now, float(scope.intervals.min())
        check_demands(scope)
        if shortest < _LEAST_INTERVAL * rules.day * (1 - 1e-9):
            raise TooShortError(int(scope.intervals.argmin()))
        end = max(now + _DAYS_IN_A_YEAR * rules.day if horizon is None else horizon, rules.last_pin)
        base = self.plan.base_interval or shortest
        scope = scope.until(end + min(_LOOK_AHEAD * base, end - now))
        most = min(room(scope), _MOST_DAYS)
        span = scope.ends[0] - now
        if span > most * min(shortest / _LEAST_INTERVAL, _DAYS_IN_A_YEAR * rules.day):
            raise TooLargeError(f"{span / rules.day:,.0f} days, too many for the policy optimised")
        wanted = rough_days(scope) if self._is_coarse(scope) else most
        days = chosen_days(scope, wanted, rules.days_of(np.array([each.time for each in last])))
        if len(days) > 1.2 * most:
            raise TooLargeError(
                f"{len(days):,} days with a rule or an opportunity, too many to weigh"
            )
        return scope, end, days

    def _is_coarse(self, scope: Scope) -> bool:
        is_plain = not (scope.rules.crew or self.system.setups)
        return self.is_rough and is_plain and rough_days(scope) < min(room(scope), _MOST_DAYS)
