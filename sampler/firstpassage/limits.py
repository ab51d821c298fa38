"""What the library accepts, for a form or a command that checks its input early."""

from ._limits import (
    ALPHA,
    DRIFT,
    JUMP_RATE,
    MAX_FILE_BYTES,
    MAX_KNOTS,
    RATE,
    SHAPE,
    START,
    THETA,
    TRUNCATION,
    Q,
    Range,
    check_count,
)

__all__ = [
    "ALPHA",
    "DRIFT",
    "JUMP_RATE",
    "MAX_FILE_BYTES",
    "MAX_KNOTS",
    "RATE",
    "SHAPE",
    "START",
    "THETA",
    "TRUNCATION",
    "Q",
    "Range",
    "check_count",
]
