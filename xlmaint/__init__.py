"""Plan what to service together, and when.

These names are the whole public interface. The modules below them may change in any release.
"""

from xlmaint.api import fit, replan, simulate, solve
from xlmaint.problems import InputError, Problem
from xlmaint.records import Component, Event, Opportunity, Override, Usage
from xlmaint.results.fits import Fits
from xlmaint.results.plans import Plan
from xlmaint.results.schedules import Schedule
from xlmaint.results.simulations import Simulation

__version__ = "1.0.0"

__all__ = [
    "Component",
    "Event",
    "Fits",
    "InputError",
    "Opportunity",
    "Override",
    "Plan",
    "Problem",
    "Schedule",
    "Simulation",
    "Usage",
    "fit",
    "replan",
    "simulate",
    "solve",
]
