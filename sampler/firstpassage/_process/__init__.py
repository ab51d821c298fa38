"""The subordinators, and what each offers to the samplers and the laws."""

from .base import Base
from .gamma import Gamma
from .interface import Parts, Process, as_process, as_shape
from .subordinator import Subordinator
from .tempered_stable import TemperedStable, as_tempered_stable

__all__ = [
    "Base",
    "Gamma",
    "Parts",
    "Process",
    "Subordinator",
    "TemperedStable",
    "as_process",
    "as_shape",
    "as_tempered_stable",
]
