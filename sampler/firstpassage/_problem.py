"""A process and a boundary, checked together."""

from ._boundaries import Boundary, as_boundary
from ._limits import check_tempering
from ._process import Process, as_process


def as_problem(process: object, boundary: object) -> tuple[Process, Boundary]:
    """The first two arguments of most public functions."""
    pair = as_process(process), as_boundary(boundary)
    if (base := pair[0].parts.base) is not None:
        check_tempering(base.tempering, pair[1].start)
    return pair
