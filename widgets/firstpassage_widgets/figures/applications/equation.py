"""The fractional PDE written out in HTML, with the derivative that belongs to a clock."""

import html
import math
import re

import firstpassage as fp

from ...wording import describe

_DENSITIES = {
    fp.TemperedStable: "θα e^{−qs} s^{−1−α} / Γ(1 − α)",
    fp.Gamma: "shape · e^{−rate·s} / s",
}
_WORDS = ("drift", "shape", "rate", "jump", "truncation", "for", "&lt;")
# A word stays upright, as do the operators D, E, d and e. Any other letter is a variable.
_TOKEN = re.compile(f"({'|'.join(_WORDS)}|[DEde])|([A-Za-zαθν])")


def equation(process: fp.Process) -> str:
    """The equation with its initial value, its solution as a mean, and the operator D."""
    # A clock that waits for its first jump has already run at t = 0.
    before = "t ≤ 0" if process.parts.base or process.parts.drift else "t &lt; 0"
    parts = {
        "The equation": f'<span class="main">{_math("Du = ½x² ∂²u/∂x²")},</span> '
        f"{_math(f'u = x² for {before}')}",
        "Its solution": f"{_math('u(t, x) = E X(T(t))²')}, {_math('X(s) = x e^{B(s) − s/2}')}",
        "The derivative": _derivative(process),
        "Its memory": _memory(process),
    }
    cells = (f"<div><dt>{name}</dt><dd>{text}</dd></div>" for name, text in parts.items())
    return f'<dl class="equation">{"".join(cells)}</dl>{_meaning(process)}'


def _meaning(process: fp.Process) -> str:
    """What the letters of the solution stand for."""
    return (
        f'<p class="meaning">{_math("T(t)")} is when the subordinator '
        f"({html.escape(describe(process, named=True))}) passes the level {_math('t')}. "
        f"{_math('B')} is a Brownian motion from 0, and {_math('X')} the geometric one that it "
        "drives.</p>"
    )


def _derivative(process: fp.Process) -> str:
    drift = ["drift · ∂u/∂t"] * bool(process.parts.drift)
    return _sum("Du(t)", [*drift, "∫_{0}^{∞} [u(t) − u(t − s)] ν(s) ds"])


def _memory(process: fp.Process) -> str:
    base, _, truncation, jump_rate, _ = process.parts
    cut = " · 1[s ≤ truncation]" * (truncation < math.inf)
    terms = [_DENSITIES[type(base)] + cut] if base else []
    if jump_rate:
        law = f", where {_math('f')} is the law of the jump sizes"
        return _sum("ν(s)", [*terms, "jump rate · f(s)"]) + law
    return _sum("ν(s)", terms)


def _sum(name: str, terms: list[str]) -> str:
    """A line may break before each term but the first."""
    return " ".join([_math(f"{name} = {terms[0]}"), *(_math(f"+ {term}") for term in terms[1:])])


def _math(formula: str) -> str:
    """HTML for a formula in which ``^{}`` and ``_{}`` mean what they do in TeX."""
    text = _TOKEN.sub(lambda token: token[1] or f"<var>{token[2]}</var>", formula)
    text = re.sub(r"_\{(.*?)\}", r"<sub>\1</sub>", re.sub(r"\^\{(.*?)\}", r"<sup>\1</sup>", text))
    return f'<span class="math">{text}</span>'
