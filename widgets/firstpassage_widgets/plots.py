"""Figures as HoloViews objects, to compose with ``*`` and ``+``.

>>> import firstpassage as fp
>>> events = fp.first_passage(fp.TemperedStable(0.6), fp.Linear(1, -0.5), 5000, rng=0)
>>> figure = histogram(events, "time") + joint(events)
"""

import math
import sys
from collections.abc import Sequence
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import numpy as np

import firstpassage as fp
from firstpassage._boundaries import as_boundary
from firstpassage._expected import expected_shares
from firstpassage._histogram import Axis

from . import style
from .notebook import load_extension

if "ipykernel" in sys.modules:
    load_extension(hv)

_SIZE = {"width": 440, "height": 300, "backend": "bokeh"}
_FIELDS = {"time": "time τ", "undershoot": "undershoot", "gap": "gap", "overshoot": "overshoot"}


def histogram(events: fp.Events | fp.Summary, field: str = "time", *, exact: bool = True) -> Any:
    """The share of events in each bin of "time", "undershoot", "gap" or "overshoot".

    The last three count jumps only. With ``exact``, the exact law is drawn on top in black.
    """
    if field not in _FIELDS:
        raise ValueError(f"field must be one of {', '.join(_FIELDS)}; got {field!r}")
    summary = events if isinstance(events, fp.Summary) else fp.Summary.of(events)
    counted = summary.histograms[field]
    edges, across = _displayed(counted.axis, counted.axis.edges, field)
    up = hv.Dimension(f"{field}_share", label="share per bin")
    title = f"{style.percent((counted.below + counted.above) / summary.size)} off the plot"
    if field != "time" and summary.crept:
        title += f"; {style.percent(summary.creep_frequency)} creep, in no bin"
    bars = hv.Histogram((edges, counted.counts / summary.size), kdims=across, vdims=up)
    bars = bars.opts(fill_color=style.JUMP, fill_alpha=0.6, line_color=None, title=title, **_SIZE)
    if not exact:
        return bars
    law = fp.PassageLaw(summary.process, summary.boundary, tolerance=1e-4)
    shares = expected_shares(law, field, counted.axis, summary.horizon)
    curve = hv.Curve((edges, np.append(shares, shares[-1])), across, up)
    return bars * curve.opts(interpolation="steps-post", color=style.INK, line_width=1.5, **_SIZE)


def joint(events: fp.Events, most: int = 3000) -> Any:
    """The first events in the plane of time and undershoot, with creeps and jumps told apart."""
    axis = fp.Bins.fit(events).undershoot
    heights, up = _displayed(
        axis, events.log_undershoot if axis.log else events.undershoot, "undershoot"
    )
    kinds = (
        ("jumps", events.jumped, style.JUMP, "triangle"),
        ("creeps", events.crept, style.CREEP, "circle"),
    )
    return hv.Overlay(
        [
            hv.Scatter(
                (events.time[:most][chosen[:most]], heights[:most][chosen[:most]]),
                _FIELDS["time"],
                up,
                label=label,
            ).opts(color=colour, marker=marker, size=4, alpha=0.6, **_SIZE)
            for label, chosen, colour, marker in kinds
        ]
    )


def paths(
    process: fp.TemperedStable, boundary: fp.Boundary | float, size: int = 7, rng: Any = None
) -> Any:
    """A few exact paths under the boundary, each ending at its crossing."""
    drawn = fp.sample_paths(process, boundary, size, rng)
    boundary = as_boundary(boundary)
    t, top = np.linspace(0, 1.1 * max(path.times[-1] for path in drawn), 600), 1.3 * boundary.start
    curves = [
        hv.Curve((t, boundary(t)), "time t", "level").opts(color=style.INK, line_width=2.5, **_SIZE)
    ]
    for path in drawn:
        times, heights = path.vertices()
        curve = hv.Curve(
            (times, np.minimum(heights, top)),
            "time t",
            "level",
            label="creeps" if path.crept else "jumps over",
        )
        curves.append(
            curve.opts(color=style.CREEP if path.crept else style.JUMP, line_width=1.4, **_SIZE)
        )
    return hv.Overlay(curves)


def pp(report: fp.Report, test: str = "passage time") -> Any:
    """The P–P plot of one test of a report, less its diagonal, in its confidence band."""
    comparisons = {f.name: f.comparison for f in report.findings if f.comparison is not None}
    if test not in comparisons:
        raise ValueError(f"test must be one of {', '.join(comparisons)}; got {test!r}")
    expected, observed, _ = comparison = comparisons[test]
    axes = "exact probability", "observed − expected"
    band = hv.Spread(
        (expected, 0 * expected, np.full(expected.size, report.band(comparison))),
        axes[0],
        [axes[1], "band"],
    )
    curve = hv.Curve((expected, observed - expected), *axes).opts(
        color=style.JUMP, title=test, **_SIZE
    )
    return band.opts(fill_color=style.JUMP, fill_alpha=0.15, line_color=None, **_SIZE) * curve


def estimate(
    x: Any,
    result: fp.Estimate,
    labels: Sequence[str] = (),
    *,
    axes: tuple[str, str] = ("x", "estimate"),
) -> Any:
    """An estimate against x with its 95% band: one curve, or one for each of its rows."""
    values, errors = np.atleast_2d(result.value, 1.96 * result.standard_error)
    colours, parts = (style.JUMP, style.GREEN, style.CREEP, style.AMBER, style.SKY), []
    for row, (value, error) in enumerate(zip(values, errors, strict=True)):
        colour, label = colours[row % len(colours)], labels[row] if labels else ""
        band = hv.Spread((x, value, error), axes[0], [axes[1], "band"])
        parts.append(band.opts(fill_color=colour, fill_alpha=0.25, line_color=None, **_SIZE))
        parts.append(hv.Curve((x, value), *axes, label=label).opts(color=colour, **_SIZE))
    return hv.Overlay(parts)


def _displayed(axis: Axis, values: Any, field: str) -> tuple[Any, str]:
    return (
        (values / math.log(10), f"log₁₀ {_FIELDS[field]}") if axis.log else (values, _FIELDS[field])
    )
