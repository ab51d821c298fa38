"""The subordinators, and what each offers to the samplers and the laws."""

from .base import Base
from .interface import Parts, Process, as_process, as_shape
from .tempered_stable import TemperedStable, as_tempered_stable

__all__ = [
    "Base",
    "Parts",
    "Process",
    "TemperedStable",
    "as_process",
    "as_shape",
    "as_tempered_stable",
]
