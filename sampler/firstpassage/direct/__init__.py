"""The direct method: the default sampler. ``docs/mathematics.md`` derives it."""

from .passage import (
    STEP_COST,
    check_process,
    cost,
    from_start,
    over_boundary,
    over_levels,
    step_height,
    under_boundary,
    under_levels,
)
from .paths import Path, sample_paths

#: The sizes of the first chunk, which a dashboard waits for, and of the largest.
CHUNKS = (4096, 65_536)

__all__ = [
    "CHUNKS",
    "STEP_COST",
    "Path",
    "check_process",
    "cost",
    "from_start",
    "over_boundary",
    "over_levels",
    "sample_paths",
    "step_height",
    "under_boundary",
    "under_levels",
]
