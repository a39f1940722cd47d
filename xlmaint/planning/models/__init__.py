"""Deterioration models: what letting a component age is expected to cost."""

from xlmaint.planning.models.build import build_model
from xlmaint.planning.models.deterioration import Deterioration
from xlmaint.planning.models.inspection import Inspection
from xlmaint.planning.models.minimal_repair import MinimalRepair

__all__ = ["Deterioration", "Inspection", "MinimalRepair", "build_model"]
