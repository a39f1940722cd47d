"""An integer programme that is written down one variable at a time."""

from collections import defaultdict

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import lil_array

ENDS = {"start": (1, 1), "flow": (0, 0), "once": (0, 1)}


class Programme:
    """A row's first word says between which ends it lies. Any other row is at most 0."""

    def __init__(self):
        self.costs, self.whole, self.rows = [], [], defaultdict(dict)

    def variable(self, cost, coefficients, whole=True):
        for row, value in coefficients.items():
            self.rows[row][len(self.costs)] = value
        self.costs.append(cost)
        self.whole.append(whole)

    def require(self, row):
        self.rows.setdefault(row, {})

    def least_cost(self):
        matrix = lil_array((len(self.rows), len(self.costs)))
        for at, row in enumerate(self.rows.values()):
            matrix[at, list(row)] = list(row.values())
        low, high = np.array([ENDS.get(name.split()[0], (-np.inf, 0)) for name in self.rows]).T
        return milp(
            self.costs,
            integrality=self.whole,
            bounds=Bounds(0, 1),
            constraints=LinearConstraint(matrix.tocsr(), low, high),
            options={"mip_rel_gap": 1e-6},
        ).fun
