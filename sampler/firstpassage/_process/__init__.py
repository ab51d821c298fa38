"""The subordinators, and what each offers to the samplers and the laws."""

from .tempered_stable import TemperedStable, as_process, as_shape

__all__ = ["TemperedStable", "as_process", "as_shape"]
