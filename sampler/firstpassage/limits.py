"""What the library accepts, for a form or a command that checks its input early."""

from ._limits import ALPHA, MAX_FILE_BYTES, MAX_KNOTS, START, THETA, Q, Range, check_count

__all__ = ["ALPHA", "MAX_FILE_BYTES", "MAX_KNOTS", "START", "THETA", "Q", "Range", "check_count"]
