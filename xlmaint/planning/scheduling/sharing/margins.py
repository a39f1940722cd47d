"""Work out what a finished schedule would gain or lose if one visit moved."""

from collections.abc import Sequence

import numpy as np

from xlmaint.planning.arrays import Floats
from xlmaint.planning.scheduling.sharing.diary import Diary, entries
from xlmaint.planning.scheduling.sharing.fees import Fees
from xlmaint.planning.scheduling.sharing.offers import NO_OFFER, SharedNetwork
from xlmaint.planning.state import Occasion


def joining_costs(network: SharedNetwork, occasions: Sequence[Occasion]) -> Floats:
    """Return what each component would add by a visit at each node, where the crews have room."""
    return _where_there_is_room(Fees(Diary(network, network.solution_of(occasions)), network.rows))


def _where_there_is_room(fees: Fees) -> Floats:
    is_held = fees.offers == fees.diary.taken[fees.nodes]
    is_full = (fees.for_overtime() > 0) & ~is_held
    return fees.cheapest(np.where(is_full, np.inf, fees.moving_alone()))[0]


def hour_savings(network: SharedNetwork, occasions: Sequence[Occasion], prices: Floats) -> Floats:
    """Return about what one more hour would save in each period that keeps some visit out.

    That is the period's price in the bound, or else the gain of the best visit that it alone keeps
    out, for each hour that this lacks.
    """
    diary = Diary(network, network.solution_of(occasions))
    fees, steps = Fees(diary, network.rows), network.strict
    joining = _where_there_is_room(fees)
    free, offers = fees.cheapest(fees.moving_alone())
    behind, ahead = steps.values(joining), steps.values(joining, backward=True)
    with np.errstate(invalid="ignore"):
        gains = ahead[0] - behind - free - ahead
    node, who = np.nonzero(np.isinf(joining) & (offers != NO_OFFER) & np.isfinite(gains))
    at, period, hours = entries(network.bookings.hours, offers[node, who])
    lacking = diary.hours[period] + hours - network.bookings.periods.available[period]
    is_full = lacking > 1e-6
    at, period, lacking = at[is_full], period[is_full], lacking[is_full]
    savings = np.zeros(len(prices))
    savings[period] = prices[period]
    only = np.bincount(at, minlength=len(node))[at] == 1
    np.maximum.at(savings, period[only], (gains[node, who][at] / np.maximum(lacking, 1.0))[only])
    return savings
