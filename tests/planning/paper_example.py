"""The example of Wildeman and Dekker, "Dynamic influences in multi-component maintenance" (1997).

The components and the set-up cost are those of its Table I; times are in weeks.
"""

import numpy as np

from xlmaint.planning.models import build_model
from xlmaint.planning.system import System
from xlmaint.records import Component

NAMES = [f"C{number}" for number in range(1, 9)]
SCALE = np.array([8.0, 7, 9, 14, 6, 15, 3, 5])
SHAPE = np.array([1.7, 1.7, 2, 2, 1.7, 2, 1.25, 1.75])
PREVENTIVE_COST = np.array([105.0, 225, 345, 165, 500, 345, 105, 345])
REPAIR_COST = np.array([92.0, 182, 28, 30, 172, 30, 90, 50])
SETUP_COST = 100.0


def paper_system(
    setup_cost=SETUP_COST, *, model="minimal repair", shape=SHAPE, repair_cost=REPAIR_COST
):
    wear = build_model([model] * len(NAMES), SCALE, shape, repair_cost)
    return System(wear, PREVENTIVE_COST, np.full(len(NAMES), np.inf), setup_cost)


def paper_components():
    columns = (SCALE, SHAPE, PREVENTIVE_COST, REPAIR_COST)
    return [Component(*row) for row in zip(NAMES, *(c.tolist() for c in columns), strict=True)]
