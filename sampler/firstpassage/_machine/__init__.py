"""What this process may use of its machine, found with the standard library alone."""

from .cores import usable_cores
from .memory import free_memory

__all__ = ["free_memory", "usable_cores"]
