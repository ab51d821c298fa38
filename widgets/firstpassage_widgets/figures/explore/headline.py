"""The headline figures of Explore."""

import math

from scipy import special

import firstpassage as fp

from ... import style
from ...numerals import plain
from .creeping import why_none_creep
from .margins import Law


def facts(law: Law, pending: str, run: str, rate: float) -> list[tuple[str, str]]:
    """Values and captions. ``pending`` stands for exact values until there are some."""
    summary, exact = law
    creep = mean = late = pending
    if exact:
        creep, late = (f"exact {style.percent(share)}" for share in (exact.crept, exact.censored))
        mean = f"exact {plain(exact.time, 4)}"
        if exact.law.route == "lattice":
            run += f"; exact by lattice, ± {plain(100 * exact.error, 1)}%"
    by, averaged = "", "<var>τ</var>"
    last = f"{1e6 / rate:,.2f} µs", f"an event; {float(f'{rate:.2g}'):,.0f} a second"
    if summary.horizon < math.inf:
        horizon = plain(summary.horizon, 6)
        by, averaged = f" by {horizon}", f"min(<var>τ</var>, {horizon})"
        share = style.percent(summary.censored / summary.size)
        last = f'<span id="censored">{share}</span> censored', late
    never = why_none_creep(summary.process, summary.boundary)
    low, high = map(style.percent, summary.creep_interval)
    return [
        (
            f'<span id="creep">{style.percent(summary.creep_frequency)}</span> creep{by}',
            f"none can, {never}" if never else f"95% interval {low} to {high} · {creep}",
        ),
        (
            f'mean {averaged} <span id="mean">{plain(summary.moments["time"].mean, 4)}</span>',
            f"{_margin_of_error(summary)} · {mean}",
        ),
        (f'<span id="size">{summary.size:,}</span> event{"s" * (summary.size != 1)}', run),
        last,
    ]


def _margin_of_error(summary: fp.Summary) -> str:
    """Of the mean time, by Student's interval."""
    times = summary.moments["time"]
    if summary.size < 2:
        return "too few for an interval"
    if not times.std > 1e-13 * times.mean:
        return "the same in every event"
    half = special.stdtrit(summary.size - 1, 0.975) * times.standard_error
    return f"± {plain(half, 2)} at 95%"
