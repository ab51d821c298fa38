"""What a fit says of itself, in words that serve a terminal and a page alike."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

from .._limits import ALPHA

if TYPE_CHECKING:
    from .fits import Fit

NOT_CONVERGED = (
    "The optimiser found no maximum, so these estimates are not to be trusted. The data may be too "
    "few or too regular for this model."
)
NOT_HIGHEST = "The optimiser missed a higher likelihood at another α, which its profile shows."
NO_MEAN = (
    "The data set no limit to the size of rare jumps, as a stable process fits them too. So the "
    "mean rate and the earliest failures are uncertain."
)
POWER_OPEN = "The data do not determine the power of time, so a life beyond them is a guess."
ONE_SPEED = "The spread of the speeds is at its end, 0: the units differ no more than by chance."

#: What each estimate is.
MEANINGS = {
    "mean_rate": "mean wear per unit of time",
    "cv": "an increment's coefficient of variation",
    "alpha": "α",
    "speed_sd": "standard deviation of log speed",
    "power": "power of time β",
}


def number(value: float, digits: int = 4) -> str:
    """To some significant digits, though a whole part is never rounded."""
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e15 else f"{value:.{digits}g}"


def columns(rows: Sequence[Sequence[str]], sides: str) -> str:
    """A table as text. ``sides`` has "<" or ">" for each column."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    forms = [f"{side}{width}" for side, width in zip(sides, widths, strict=True)]
    return "\n".join("  ".join(map(format, row, forms)).rstrip() for row in rows)


def paragraphs(*texts: str) -> str:
    """Each text from a new line, folded for a terminal."""
    return "\n".join(textwrap.fill(text, 100) for text in texts)


def report(fit: Fit) -> str:
    """The estimates with their intervals, the test of the fit, and its notes."""
    limits = fit.intervals() if fit.converged else {}
    rows = [
        [MEANINGS[name], number(value), " to ".join(number(x) for x in limits.get(name, ()))]
        for name, value in fit.estimates.items()
    ]
    return "\n".join(
        [
            f"Model: {fit.name}. Log-likelihood {fit.log_likelihood:.2f}, AIC {fit.aic:.2f}.",
            columns([["", "estimate", "95% interval"], *rows], "<><"),
            paragraphs(str(fit.goodness), *fit.notes),
        ]
    )


def on_alpha(alpha: float, low: float, high: float) -> list[str]:
    """Whether α is at an end, or hardly determined."""
    notes = []
    if alpha == 0:
        notes.append("α is at its lower end, 0, where the process is a gamma process.")
    if alpha == ALPHA.high:
        notes.append(
            f"α is at its upper end, {alpha:g}: the wear is nearly steady, with rare jumps."
        )
    if high - low > 0.5:
        notes.append(f"The data do not determine α: any from {low:.2g} to {high:.3g} fits them.")
    return notes


def on_remaining(name: str, age: float, level: float) -> str:
    """Where a unit's remaining life begins."""
    return f"The life left to unit {name!r}, which read {number(level)} at the age {number(age)}."
