"""Pictures of the paper's s, and of rejection sampling under a flat roof at that s."""

from functools import lru_cache

import numpy as np
from scipy.special import expit

import firstpassage as fp
from firstpassage import paper

from .. import style
from .picture import Columns, Frame, Mark, Picture, Position, points, words

_THROWS, _TYPICAL = 1000, 0.5


@lru_cache(maxsize=1)
def _tail(process: fp.TemperedStable) -> tuple[Columns, float]:
    """The curve of P(S₁ > s), and the typical s."""
    quantiles = expit(np.linspace(-7, 10, 52))
    return points(process.ppf(quantiles), 1 - quantiles), float(process.ppf(_TYPICAL))


def _process(at: Position) -> fp.TemperedStable:
    if not isinstance(process := at.settings.process, fp.TemperedStable):
        raise TypeError(f"this lesson is about the paper’s TemperedStable, got {process!r}")
    return process


def _s(at: Position) -> Frame:
    law, typical = _tail(_process(at))
    s, tail = float(_process(at).ppf(at.value)), 1 - at.value
    marks = {"law": law, "typical": points(typical, 1 - _TYPICAL), "chosen": points(s, tail)}
    written = f"{s:,.0f}" if s >= 100 else f"{s:.4g}"
    place = (s / 1.5, tail / 1.5, "right") if s > 100 else (1.4 * s, 1.5 * tail, "left")
    marks["label"] = words((place[0], place[1], f"s = {written}", place[2]))
    facts = [(f"<var>s</var> = {written}", f"exceeded one time in {round(1 / tail, 1):,g}")]
    return Frame(marks, (0.4, 2e4), (3e-5, 2), f"A typical s is {typical:.2g}", facts)


def _roof(at: Position, quantile: float) -> Frame:
    process = _process(at)
    mixture = paper.Mixture.at(process.alpha, process.ppf(quantile, log=True))

    def density(y: np.ndarray) -> np.ndarray:
        return np.exp(mixture.log_marginal(2, mixture.z.of(y)))

    # The peak is a needle close to 1, so the curve's points crowd between the mixture's cuts.
    depths = np.interp(np.linspace(0, 4, 241), np.arange(5), mixture.cuts[0])
    y = np.unique(-np.expm1(-depths))
    peak = float(density(mixture.z.y)[0])
    across, up = np.random.default_rng(at.settings.seed).random((2, _THROWS))
    kept = peak * up < density(across)
    marks = {
        "rejected": points(across[~kept], peak * up[~kept]),
        "kept": points(across[kept], peak * up[kept]),
        "density": points(np.append(y, 1), np.append(density(y), 0)),
        "roof": points([0, 1], peak),
    }
    throws = f"{peak:,.0f}" if peak >= 100 else f"{peak:.1f}"
    where = "at a typical <var>s</var>" if quantile == _TYPICAL else "at this <var>s</var>"
    facts = [(f"{throws} throws", f"on average for one draw, {where}")]
    note = f"{kept.sum()} of {_THROWS:,} throws kept"
    return Frame(marks, (-0.02, 1.02), (0, 1.08 * peak), note, facts)


def _typical_roof(at: Position) -> Frame:
    frame, (_, typical) = _roof(at, _TYPICAL), _tail(at.settings.process)
    ((throws, caption),) = frame.facts
    return frame._replace(facts=[(f"{throws} at <var>s</var> = {typical:.2g}", caption)])


def _rare_s(at: Position) -> Frame:
    frame = _s(at)
    ((s, caption),) = frame.facts
    return frame._replace(facts=[(f"How many at {s}?", caption)])


_ROOF = Picture(
    "A flat roof at this s",
    "y",
    "density of y",
    "Points are thrown evenly under the dashed roof, and those under the density are kept.",
    {
        "rejected": Mark("x", style.CREEP, "rejected", 5),
        "kept": Mark("circle", style.JUMP, "kept", 6),
        "density": Mark("thick", style.INK, "density"),
        "roof": Mark("dashed", style.GREEN),
    },
    lambda at: _roof(at, at.value),
)
PICTURES = {
    "s": Picture(
        "The random number s",
        "s",
        "chance of a larger s",
        "The chance that s exceeds each value, on logarithmic axes. The straight line is a heavy "
        "tail: very large values keep turning up.",
        {
            "law": Mark("thick", style.INK, "exact law"),
            "typical": Mark("square", style.JUMP, "typical"),
            "chosen": Mark("circle", style.CREEP, "this s", 13),
            "label": Mark("words", style.INK),
        },
        _s,
        log="xy",
    ),
    "roof": _ROOF,
    "typical roof": _ROOF._replace(title="A flat roof at a typical s", frame=_typical_roof),
}
PICTURES["rare s"] = PICTURES["s"]._replace(frame=_rare_s)
