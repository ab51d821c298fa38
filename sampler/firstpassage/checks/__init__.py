"""Statistical tests of events against the exact law, and wrong samplers to try them on."""

from .battery import check
from .gallery import WRONG_SAMPLERS, WrongSampler
from .report import Comparison, Finding, Ranks, Report

__all__ = ["WRONG_SAMPLERS", "Comparison", "Finding", "Ranks", "Report", "WrongSampler", "check"]
