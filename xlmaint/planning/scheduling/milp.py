"""Write an integer programme down a set of rows at a time, and hand it to scipy."""

import warnings
from typing import Any, NamedTuple

import numpy as np

from xlmaint.planning.arrays import Bools, Floats, Ints
from xlmaint.planning.scheduling.bookings import repeated

_QUICKER = {
    "mip_pscost_minreliable": 0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
}
"""Strong branching and these searches take most of HiGHS's time, and seldom find a better one."""


class Addends(NamedTuple):
    """Each adds a `variable` times its `factor` to a `row`, which any number may name."""

    row: Ints
    variable: Ints
    factor: Floats | float

    def of(self, rows: Ints, names: Ints, factor: float = 1.0) -> "Addends":
        """Return the variables of these rows, which may repeat, as terms under other names."""
        order = np.argsort(self.row, stable=True)
        first, last = (self.row[order].searchsorted(rows, side) for side in ("left", "right"))
        at, offset = repeated(last - first)
        return Addends(names[at], self.variable[order[first[at] + offset]], factor)


class Model:
    """A model has variables from 0 up, each with a cost, and rows that tie them."""

    def __init__(self) -> None:
        self._variables = np.empty((3, 0))
        self._rows: list[tuple[tuple[Addends, ...], Floats | float, bool]] = []

    def variables(self, costs: Floats, *, whole: Bools | bool, most: Floats | float = 1.0) -> Ints:
        """Add a variable for each cost, and return their numbers."""
        first = self._variables.shape[1]
        self._variables = np.hstack([self._variables, np.broadcast_arrays(costs, whole, most)])
        return np.arange(first, first + len(costs))

    def equal(self, total: float, *terms: Addends) -> None:
        """Let each row that the terms name add up to this."""
        self._rows.append((terms, total, True))

    def at_most(self, total: Floats | float, *terms: Addends) -> None:
        """Let each row add up to at most this, or to at most its own entry of an array."""
        self._rows.append((terms, total, False))

    def solve(self, **options: Any) -> tuple[Floats | None, float]:
        """Return the best values that are found, if any, and a cost that none can beat."""
        from scipy.optimize import Bounds, LinearConstraint, milp
        from scipy.sparse import coo_array

        (costs, whole, most), constraints = self._variables, []
        for terms, total, is_equal in self._rows:
            columns = (np.broadcast_arrays(*each) for each in terms)
            row, variable, factor = map(np.concatenate, zip(*columns, strict=True))
            names, row = np.unique(row, return_inverse=True)
            matrix = coo_array((factor, (row, variable)), (len(names), len(costs)))
            total = total[names] if isinstance(total, np.ndarray) else total
            constraints.append(LinearConstraint(matrix, total if is_equal else -np.inf, total))
        # With its presolve, HiGHS has been seen to prove a bound above the optimum of our models.
        options = {"presolve": False, **_QUICKER, **options}
        unit = float(np.median(np.abs(costs[costs != 0]))) if costs.any() else 1.0
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Unrecognized options")
            solver: Any = milp
            limits = {"integrality": whole, "bounds": Bounds(0, most), "constraints": constraints}
            found = solver(costs / unit, **limits, options=options)
        if found.x is None:
            return None, -np.inf
        return found.x, (found.fun if found.mip_dual_bound is None else found.mip_dual_bound) * unit
