"""A process and a boundary, checked together."""

from ._boundaries import Boundary, as_boundary
from ._limits import check_tempering
from ._process import TemperedStable, as_process


def as_problem(process: object, boundary: object) -> tuple[TemperedStable, Boundary]:
    """The first two arguments of most public functions."""
    pair = as_process(process), as_boundary(boundary)
    check_tempering(pair[0].q, pair[1].start)
    return pair
