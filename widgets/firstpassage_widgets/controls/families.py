"""What the process menus offer: the bases, the laws of added jumps, and their sliders."""

from collections.abc import Callable
from typing import Any, NamedTuple

import firstpassage as fp

from .slider import decades, evenly


class Dial(NamedTuple):
    """The label, the hint and the stops of a slider."""

    label: str
    hint: str
    stops: list[float]


ALPHAS = [0.001, 0.002, 0.005, *evenly(0.01, 0.99, 0.01), 0.995, 0.998, 0.999]
_SIZES = decades(-3, 3)
#: By the name of the scenario's parameter.
DIALS = {
    "alpha": Dial("Stability <var>α</var>", "Near 0, a few huge jumps; near 1, a drift.", ALPHAS),
    "theta": Dial("Intensity <var>θ</var>", "How fast the jumps arrive.", decades(-3, 4)),
    "q": Dial(
        "Tempering <var>q</var>",
        "Jumps above 1/<var>q</var> are rare; 0 is stable.",
        [0.0, *decades(-2, 9, (1, 1.5, 2, 3, 5, 7))],
    ),
    "shape": Dial("Shape", "How fast the jumps arrive.", decades(-2, 4)),
    "rate": Dial("Rate", "Jumps above 1/rate are rare.", decades(-2, 4)),
    "drift": Dial("Drift", "A steady rise between the jumps.", [0.0, *decades(-2, 2)]),
    "truncation": Dial(
        "Truncation", "Longer jumps are deleted; inf for none.", [*decades(-2, 1), float("inf")]
    ),
    "jump_rate": Dial("Jump rate", "Added jumps in a unit of time.", [0.0, *decades(-2, 2)]),
}
#: By the argument of `TemperedStable.inverse_gaussian`.
INVERSE_GAUSSIAN_DIALS = {
    "mean": Dial("Mean", "The mean rise in a unit of time.", _SIZES),
    "shape": Dial("Shape", "The larger, the steadier the rise.", decades(-3, 4)),
}

STABLE, INVERSE_GAUSSIAN, GAMMA, ALONE = (
    "tempered stable",
    "inverse Gaussian",
    "gamma",
    "added jumps alone",
)


def rounded(value: float) -> float:
    """To two digits, as a person would choose it."""
    return float(f"{value:.2g}")


#: A base of each family that takes a few jumps to reach a level, with its clock at some speed.
STARTERS: dict[str, Callable[[float, float], fp.Process]] = {
    STABLE: lambda level, speed: fp.TemperedStable(
        0.6, rounded(speed * level**0.6), rounded(1 / level)
    ),
    INVERSE_GAUSSIAN: lambda level, speed: fp.TemperedStable.inverse_gaussian(
        rounded(speed * level), rounded(speed**2 * level)
    ),
    GAMMA: lambda level, speed: fp.Gamma(rounded(speed), rounded(2 / level)),
}


class SizeLaw(NamedTuple):
    """A law of ``scipy.stats``: its label, its sliders by argument, and its first shapes."""

    label: str
    dials: dict[str, Dial]
    shapes: dict[str, float]


SIZE_LAWS = {
    "expon": SizeLaw("Exponential", {"scale": Dial("Mean size", "Of an added jump.", _SIZES)}, {}),
    "gamma": SizeLaw(
        "Gamma",
        {
            "a": Dial("Size shape", "The larger, the more alike the sizes.", decades(-1, 2)),
            "scale": Dial("Size scale", "The mean size is shape × scale.", _SIZES),
        },
        {"a": 2.0},
    ),
    "lognorm": SizeLaw(
        "Lognormal",
        {
            "s": Dial("Log spread", "The deviation of a size’s logarithm.", evenly(0.1, 3, 0.1)),
            "scale": Dial("Median size", "Of an added jump.", _SIZES),
        },
        {"s": 1.0},
    ),
    "pareto": SizeLaw(
        "Pareto",
        {
            "b": Dial("Tail index", "At 1 or under, the mean is infinite.", evenly(0.2, 5, 0.1)),
            "scale": Dial("Least size", "No added jump is smaller.", _SIZES),
        },
        {"b": 2.5},
    ),
    "uniform": SizeLaw(
        "Uniform",
        {
            "loc": Dial("Least size", "No added jump is smaller.", [0.0, *_SIZES]),
            "scale": Dial("Width", "From the least size to the largest.", _SIZES),
        },
        {},
    ),
}


def size_law(name: str, **arguments: float) -> Any:
    """A frozen law of `SIZE_LAWS`."""
    from scipy import stats

    for argument, value in arguments.items():
        if not (0 < value < float("inf") or (argument == "loc" and value == 0)):
            least = "at least 0" if argument == "loc" else "above 0"
            label = SIZE_LAWS[name].dials[argument].label.lower()
            raise ValueError(f"{label} must be finite and {least}, got {value!r}")
    return getattr(stats, name)(**arguments)


def size_law_around(name: str, median: float) -> Any:
    """One of them with about this median."""
    shapes = SIZE_LAWS[name].shapes
    return size_law(name, **shapes, scale=rounded(median / size_law(name, **shapes).median()))


def read_size_law(sizes: Any) -> tuple[str, dict[str, float]]:
    """Its name in `SIZE_LAWS` and its sliders' values, or no name if those cannot express it."""
    from scipy import stats

    name = getattr(getattr(sizes, "dist", None), "name", "")
    if name not in SIZE_LAWS or type(sizes.dist) is not type(getattr(stats, name)):
        return "", {}
    law = SIZE_LAWS[name]
    given = dict(zip([*law.shapes, "loc", "scale"], sizes.args, strict=False)) | sizes.kwds
    values = {"loc": 0.0, "scale": 1.0} | given
    if values["loc"] and "loc" not in law.dials:
        return "", {}
    return name, {argument: float(values[argument]) for argument in law.dials}
