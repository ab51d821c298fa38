"""The direct method: the default sampler. ``docs/mathematics.md`` derives it."""

from .passage import cost, over_boundary, over_levels
from .paths import Path, sample_paths

#: The sizes of the first chunk, which a dashboard waits for, and of the largest.
CHUNKS = (4096, 65_536)

__all__ = ["CHUNKS", "Path", "cost", "over_boundary", "over_levels", "sample_paths"]
