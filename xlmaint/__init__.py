"""Plan what to service together, and when.

These names are the whole public interface. The modules below them may change in any release.
"""

from xlmaint.api import fit, now, replan, simulate, solve
from xlmaint.problems import InputError, Problem
from xlmaint.records import Component, Crew, Event, Opportunity, Override, Setup, Usage
from xlmaint.results.fits import Fits
from xlmaint.results.plans import Plan
from xlmaint.results.schedules import Schedule
from xlmaint.results.simulations import Simulation
from xlmaint.results.stops import Stop

__version__ = "1.1.0"

__all__ = [
    "Component",
    "Crew",
    "Event",
    "Fits",
    "InputError",
    "Opportunity",
    "Override",
    "Plan",
    "Problem",
    "Schedule",
    "Setup",
    "Simulation",
    "Stop",
    "Usage",
    "fit",
    "now",
    "replan",
    "simulate",
    "solve",
]
