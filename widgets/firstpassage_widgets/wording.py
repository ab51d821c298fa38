"""A process or a refusal in words for people, as on cards and captions. All is plain text."""

import math
import re
from typing import Any

import firstpassage as fp

#: How a parameter is written, where that is not its name.
SYMBOLS = {"alpha": "α", "theta": "θ", "jump_rate": "jump rate"}
# What the library says to a programmer, and what the page says for it. They apply in order.
_REWORDINGS = {
    r"horizon must be finite here, got inf: (.*)\. Give a horizon, such as .*censored": (
        r"\1. Set a finite Horizon"
    ),
    r"base = None with jump_rate = 0 never jumps; .*jump_sizes": (
        "added jumps alone need a jump rate above 0, or the process never jumps"
    ),
    r"truncation must be inf with base = None, .*jump_sizes": (
        "added jumps alone take no truncation; to bound them, choose uniform jump sizes"
    ),
    r"needs jump_sizes, got None; .*\)\)": "needs a law of jump sizes",
    r"the lattice cannot reach tolerance = .*? here: its error is about \S+ as (the law)": r"\1",
    r"Give a larger tolerance or an earlier horizon": "Try an earlier horizon",
    r", or estimate the law from first_passage": "",
    r"ask for a larger tolerance, or ": "",
    r"; ask for a larger (tolerance|one)": "",
    r"(tempered stable process or base), got .*; use": r"\1; use",
    r"method ?= ?'paper'": "the paper’s method",
    r"method ?= ?'direct'": "the direct method",
    r"\bjump_(rate|sizes)\b(?!=)": r"jump \1",
}


def in_page_words(message: str) -> str:
    """A message of the library's, with no Python in it and no advice that the page cannot take.

    >>> in_page_words("jump_rate is too high; use method='direct'")
    'jump rate is too high; use the direct method'
    """
    for pattern, words in _REWORDINGS.items():
        message = re.sub(pattern, words, message)
    return message


def describe(process: fp.Process, named: bool = False) -> str:
    """The process in one line. A tempered stable one goes without its name, unless ``named``.

    >>> describe(fp.TemperedStable(0.6, 1.0, 2.0))
    'α = 0.6, θ = 1, q = 2'
    >>> describe(fp.Subordinator(fp.Gamma(1.0, 2.0), drift=0.5))
    'gamma, shape = 1, rate = 2, drift = 0.5'
    """
    values = values_of(process)
    return ", ".join([family_of(process)] * (named or "α" not in values) + _equations(values))


def additions(process: fp.Process, jumps: bool = True) -> str:
    """What is added to its base, with or without the ``jumps``."""
    names = ("drift", "truncation") + ("jump rate", "jump sizes") * jumps
    values = {} if process.parts.is_bare else values_of(process)
    return ", ".join(_equations({name: values[name] for name in names if name in values}))


def outside_the_paper(process: fp.Process, boundary: fp.Boundary) -> str:
    """What of a scenario the paper does not cover, if anything, as a sentence."""
    base, drift, truncation, jump_rate, _ = process.parts
    traits = {
        "a gamma base": isinstance(base, fp.Gamma),
        "added jumps in place of a base": base is None and jump_rate,
        "a drift": drift,
        "a truncation": truncation < math.inf,
        "added jumps": base is not None and jump_rate,
        "a boundary that rises": boundary.rises,
    }
    *first, last = [trait for trait, holds in traits.items() if holds] or [""]
    listed = f"{', '.join(first)} and {last}" if first else last
    return listed and f"This scenario is outside the paper: it has {listed}."


def family_of(process: fp.Process) -> str:
    """The name of its base."""
    base = process.parts.base
    if base is None:
        return "added jumps alone" if process.parts.jump_rate else "a drift alone"
    if isinstance(base, fp.Gamma):
        return "gamma"
    return "inverse Gaussian" if _reads_as_inverse_gaussian(base) else "tempered stable"


def values_of(process: fp.Process, beside: fp.Process | None = None) -> dict[str, float | str]:
    """What is in use of its parameters, by their symbols: those of ``beside`` too, if it can."""
    base, drift, truncation, jump_rate, sizes = process.parts
    values: dict[str, Any] = {} if base is None else dict(vars(base))
    if any(_reads_as_inverse_gaussian(each.parts.base) for each in (process, beside or process)):
        values = inverse_gaussian_of(base) or values
    if drift:
        values["drift"] = drift
    if truncation < math.inf:
        values["truncation"] = truncation
    if jump_rate:
        values |= {"jump_rate": jump_rate, "jump sizes": name_of_law(sizes)}
    return {SYMBOLS.get(name, name): value for name, value in values.items()}


def name_of_law(sizes: Any) -> str:
    """A law of jump sizes as SciPy spells it."""
    try:
        return fp.files.jump_sizes_to_text(sizes)
    except (ValueError, TypeError):
        return "a law of your own"


def inverse_gaussian_of(base: Any) -> dict[str, float]:
    """The mean and the shape of a base that is an inverse Gaussian process; otherwise nothing."""
    if not (isinstance(base, fp.TemperedStable) and base.alpha == 0.5 and base.q):
        return {}
    values = {"mean": base.mean_rate, "shape": base.theta**2 / 2}
    return {name: float(f"{value:.13g}") for name, value in values.items()}


def _equations(values: dict[str, float | str]) -> list[str]:
    return [f"{name} = {x if isinstance(x, str) else format(x, 'g')}" for name, x in values.items()]


def _reads_as_inverse_gaussian(base: Any) -> bool:
    """Whether it was made as one, to judge by which of its two sets of parameters is round."""
    values = inverse_gaussian_of(base)
    return bool(values) and _digits(*values.values()) + 3 < _digits(base.theta, base.q)


def _digits(*values: float) -> int:
    return sum(len(f"{value:.12e}".split("e")[0].rstrip("0")) for value in values)
