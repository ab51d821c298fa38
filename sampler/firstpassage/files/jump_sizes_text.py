"""The law of added jumps as text, such as ``expon(scale=0.5)``. It is parsed, never evaluated."""

import math
import re
import reprlib
from typing import Any

import numpy as np

from .._limits import Range
from .._process.jump_sizes import as_jump_sizes, named
from .boundary_text import number_to_text

_NAMES = (
    "alpha arcsine bernoulli beta betaprime binom boltzmann bradford burr burr12 chi chi2 erlang "
    "expon exponpow exponweib f fatiguelife fisk gamma gengamma genpareto geom gibrat gompertz "
    "halfcauchy halfgennorm halflogistic halfnorm invgamma invgauss invweibull johnsonsb levy "
    "loglaplace lognorm loguniform lomax maxwell mielke nakagami nbinom pareto planck poisson "
    "powerlaw powerlognorm randint rayleigh reciprocal trapezoid triang truncexpon truncnorm "
    "truncpareto truncweibull_min uniform wald weibull_min"
)
#: The laws of scipy.stats with formulas for their tails and quantiles. For the others SciPy
#: integrates, sums or searches, which can take minutes and cannot be interrupted.
JUMP_LAWS = tuple(_NAMES.split())
_LONGEST = 200
_CALL = re.compile(r"\s*(?:(?:scipy\.)?stats\.)?(\w+)\s*(?:\((.*)\)\s*)?", re.ASCII | re.DOTALL)
_ARGUMENT = re.compile(
    r"\s*(?:([a-z]\w*)\s*=\s*)?([-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf))\s*",
    re.ASCII | re.IGNORECASE,
)
# Beyond this, SciPy's search for a quantile may never end.
_SHAPE = Range(1e-6, 1e6)
_RANGES = {"loc": Range(-1e18, 1e18), "scale": Range(1e-18, 1e18)}
_EXAMPLES = "such as expon(scale=0.5) or pareto(4)"


def jump_sizes_to_text(law: Any) -> str:
    """A frozen law as its name and its numbers, if `jump_sizes_from_text` can read that."""
    text = call_of(law)
    try:
        jump_sizes_from_text(text)
    except ValueError as error:
        raise ValueError(f"jump_sizes cannot be saved: {error}") from None
    return text


def call_of(law: Any) -> str:
    """The call that makes any frozen law of scipy.stats' own."""
    if (found := named(law)) is None:
        raise ValueError(
            f"jump_sizes must be a law that scipy.stats has by name, {_EXAMPLES}, to be saved; "
            f"got one of the type {type(getattr(law, 'dist', law)).__name__}"
        )
    name, args, kwds = found
    words = [number_to_text(float(value)) for value in args]
    words += [f"{key}={number_to_text(float(value))}" for key, value in dict(kwds).items()]
    return f"{name}({', '.join(words)})"


def jump_sizes_from_text(text: str) -> Any:
    """The frozen law that a name among `JUMP_LAWS` and plain numbers stand for.

    >>> float(jump_sizes_from_text("expon(scale=0.5)").mean())
    0.5
    """
    name, args, kwds = _parse(text)
    from scipy import stats

    family = getattr(stats, name)
    shapes = (family.shapes or "").replace(",", " ").split()
    names = [*shapes, "loc", *["scale"] * isinstance(family, stats.rv_continuous)]
    values = dict(zip(names, args, strict=False)) | kwds
    if len(values) < len(args) + len(kwds) or not set(shapes) <= set(values) <= set(names):
        usual = ", ".join(names).replace("loc", "loc=0").replace("scale", "scale=1")
        raise ValueError(f"jump_sizes must have the form {name}({usual}), got {text!r}")
    for key, value in values.items():
        if key in _RANGES:
            _RANGES[key].check(f"jump_sizes: {key} of {name}", value)
        elif value and (name, key, value) != ("truncnorm", "b", math.inf):
            _SHAPE.check(f"jump_sizes: the magnitude of {key} of {name}", abs(value))
    if name == "erlang" and values["a"] % 1:  # SciPy only warns.
        raise ValueError(f"jump_sizes: a of erlang must be whole, got {values['a']:g}; use gamma")
    law = as_jump_sizes(family(*args, **kwds))
    with np.errstate(all="ignore"):
        middle, high = law.ppf([0.5, 0.999])
    if not 1e-100 <= middle <= high <= 1e100:
        raise ValueError(
            f"jump_sizes must have its median and its 99.9% quantile from 1e-100 to 1e100, but "
            f"{text!r} has {middle:.3g} and {high:.3g}; use milder parameters"
        )
    return law


def _parse(text: object) -> tuple[str, list[float], dict[str, float]]:
    refusal = ValueError(
        f"jump_sizes must be a law of scipy.stats with plain numbers, {_EXAMPLES}; "
        f"got {reprlib.repr(text)}"
    )
    if not isinstance(text, str) or len(text) > _LONGEST or not (call := _CALL.fullmatch(text)):
        raise refusal
    name, inside = call[1], (call[2] or "").strip()
    if name not in JUMP_LAWS:
        raise ValueError(
            "jump_sizes must name a law of scipy.stats that is positive and quick to compute, got "
            f"{reprlib.repr(name)}; other laws can be used only from Python. These are taken: "
            + ", ".join(JUMP_LAWS)
        )
    args: list[float] = []
    kwds: dict[str, float] = {}
    for part in inside.removesuffix(",").split(",") if inside else ():
        argument = _ARGUMENT.fullmatch(part)
        if not argument or argument[1] in kwds or (kwds and not argument[1]):
            raise refusal
        number = float(argument[2])
        # Some laws want whole numbers.
        number = int(number) if number.is_integer() and abs(number) < 1e15 else number
        if argument[1]:
            kwds[argument[1]] = number
        else:
            args.append(number)
    return name, args, kwds
