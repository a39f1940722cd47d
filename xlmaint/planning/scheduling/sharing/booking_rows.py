"""Add several set-ups and crews to the integer programme."""

from collections.abc import Callable

import numpy as np

from xlmaint.planning.arrays import Bools, Floats
from xlmaint.planning.scheduling.bookings import ORDINARY
from xlmaint.planning.scheduling.milp import Addends, Model
from xlmaint.planning.scheduling.network import Slots
from xlmaint.planning.scheduling.sharing.diary import entries
from xlmaint.planning.scheduling.sharing.offers import NO_HOST, SharedNetwork


def book(
    model: Model, network: SharedNetwork, visits: Addends
) -> Callable[[Floats], tuple[Slots, Bools]]:
    """Let a visit take an offer, with all that it books. Return what reads a solution's offers."""
    bookings, hires, periods = network.bookings, network.bookings.hires, network.bookings.periods
    places = network.slots.node[network.slot_of] * network.size + bookings.who
    offers = np.flatnonzero(np.isin(places, visits.row))
    offer = model.variables(
        np.zeros(len(offers)), whole=bool(len(periods.first) or network.includes)
    )
    model.equal(0, visits, Addends(places[offers], offer, -1.0))

    at, claims, _ = entries(bookings.claims, offers)
    made = np.unique(claims)
    hired, of_claim = np.unique(bookings.hire_of[made], return_inverse=True)
    hire, windows = model.variables(hires.price[hired], whole=True), hires.window[hired]
    model.at_most(0, Addends(claims, offer[at], 1.0), Addends(made, hire[of_claim], -1.0))
    model.at_most(1, Addends(windows[windows != ORDINARY], hire[windows != ORDINARY], 1.0))

    at, period, hours = entries(bookings.hours, offers)
    booked = np.unique(period)
    most = np.where(periods.firm[booked], 0.0, np.inf)
    over = model.variables(
        np.where(most, network.overtime_prices[booked], 0.0), whole=False, most=most
    )
    hosted = booked[network.hosts[booked] != NO_HOST]
    model.at_most(
        np.where(network.hosts == NO_HOST, periods.available, 0.0),
        Addends(period, offer[at], hours),
        Addends(booked, over, -1.0),
        Addends(
            hosted, hire[hired.searchsorted(network.hosts[hosted])], -periods.available[hosted]
        ),
    )

    return lambda values: network.members_of(offers[values[offer] > 1e-6])
