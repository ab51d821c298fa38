"""Statistical tests of events against the exact law, and against each other."""

from .battery import check
from .report import Comparison, Finding, Ranks, Report

__all__ = ["Comparison", "Finding", "Ranks", "Report", "check"]
