"""What can be swept, and the scenario at each value."""

import reprlib
from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from ... import _limits
from ..._boundaries import Boundary, Constant, Curve, Exponential, Linear, PiecewiseLinear
from ..._numerics.arrays import Floats
from ..._problem import as_problem
from ..._process import Process

RANGES = {
    "alpha": _limits.ALPHA,
    "theta": _limits.THETA,
    "q": _limits.Q,
    "shape": _limits.SHAPE,
    "rate": _limits.RATE,
    "drift": _limits.DRIFT,
    "truncation": _limits.TRUNCATION,
    "jump_rate": _limits.JUMP_RATE,
    "height": _limits.START,
    "steepness": _limits.Range(0.0, 1e9),
}
_OF_BOUNDARY = ("height", "steepness")


def sweepable(process: Process) -> list[str]:
    """The parameters that `sweep` takes for a process."""
    parts = process.parts
    applies = {
        "drift": True,
        "truncation": parts.base is not None,
        "jump_rate": parts.jump_sizes is not None,
    }
    own = process.parameters()
    return [name for name in RANGES if applies.get(name, name in own or name in _OF_BOUNDARY)]


def checked_axes(
    process: Process, boundary: Boundary, given: Mapping[str, object]
) -> dict[str, list[float]]:
    """The values of each swept parameter."""
    names = sweepable(process)
    listed = ", ".join(names)
    for name in given:
        if name not in names:
            raise TypeError(f"{name} cannot be swept here; use one or two of {listed}")
    if len(given) not in (1, 2):
        raise TypeError(
            f"a sweep takes one or two of {listed}, as in {names[0]}=[0.3, 0.5]; got "
            f"{', '.join(given) or 'none'}. Set the others in the process and the boundary"
        )
    axes = {name: RANGES[name].check_all(name, values) for name, values in given.items()}
    for name, values in axes.items():
        if values.ndim != 1 or not values.size:
            raise ValueError(
                f"{name} must be a list of one or more numbers, got {reprlib.repr(given[name])}"
            )
    if "steepness" in axes and _is_flat(boundary):
        raise ValueError(
            "steepness multiplies the speed at which the boundary moves, and this one is flat. "
            f"Sweep its height, or start from a falling one such as Linear({boundary.start:g}, -1)"
        )
    return {name: values.tolist() for name, values in axes.items()}


def varied(
    process: Process, boundary: Boundary, values: Mapping[str, float]
) -> tuple[Process, Boundary]:
    """The process and the boundary with some parameters changed."""
    own = {name: value for name, value in values.items() if name not in _OF_BOUNDARY}
    height, steepness = values.get("height", boundary.start), values.get("steepness", 1.0)
    return as_problem(process.with_parameters(**own), _reshaped(boundary, height, steepness))


def _reshaped(b: Boundary, height: float, steepness: float) -> Boundary:
    """The boundary t ↦ height·b(steepness·t)/b(0), of the same kind."""
    if (height, steepness) == (b.start, 1):
        return b
    if not steepness or isinstance(b, Constant):
        return Constant(height)
    if isinstance(b, Linear):
        return Linear(height, b.slope / b.start * height * steepness)
    if isinstance(b, Exponential):
        return Exponential(height, b.rate * steepness)
    if isinstance(b, PiecewiseLinear):
        levels = b.levels if height == b.start else b.levels / b.start * height
        return PiecewiseLinear(b.times / steepness, levels)

    def level(t: Floats) -> Floats:
        return b.levels_at(np.asarray(steepness * t)) / b.start * height

    def slope(t: Floats) -> Floats:
        return b.slopes_at(np.asarray(steepness * t)) / b.start * height * steepness

    breaks = np.array(getattr(b, "breaks", ())) / steepness
    return Curve(level, None if getattr(b, "estimates_slope", False) else slope, breaks)


def _is_flat(boundary: Boundary) -> bool:
    if isinstance(boundary, Curve):
        # A function that fails so late may still fall while it matters.
        with suppress(ValueError):
            return not boundary.rises and bool(boundary(1e30) == boundary.start)
    return boundary.is_constant
