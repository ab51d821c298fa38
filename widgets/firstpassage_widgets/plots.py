"""Figures as HoloViews objects, to compose with ``*`` and ``+``.

>>> import firstpassage as fp
>>> events = fp.first_passage(fp.TemperedStable(0.6), fp.Linear(1, -0.5), 5000, rng=0)
>>> figure = histogram(events, "time") + joint(events)
"""

import math
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import numpy as np

import firstpassage as fp
from firstpassage import Axis, as_boundary, expected_shares
from firstpassage.typing import Floats

from . import style
from .figures.steps import Stems, boundary_line, room_for, stem_heights, stem_labels
from .notebook import load_extension

if "ipykernel" in sys.modules:
    load_extension(hv)

_SIZE = {"width": 410, "height": 300, "backend": "bokeh"}
_FIELDS = {"time": "time τ", "undershoot": "undershoot", "gap": "gap", "overshoot": "overshoot"}


def histogram(events: fp.Events | fp.Summary, field: str = "time", *, exact: bool = True) -> Any:
    """The share of events in each bin of "time", "undershoot", "gap" or "overshoot".

    The last three count jumps only. An atom of τ is a stem, and in no bar. With ``exact``, the
    exact law is drawn on top in black, or the title says that it is out of reach.
    """
    if field not in _FIELDS:
        raise ValueError(f"field must be one of {', '.join(_FIELDS)}; got {field!r}")
    summary = events if isinstance(events, fp.Summary) else fp.Summary.of(events)
    counted = summary.histograms[field]
    edges, across = _displayed(counted.axis, counted.axis.edges, field)
    up = hv.Dimension(f"{field}_share", label="share per bin")
    title = style.off_the_plot(summary, field)
    if field != "time" and summary.crept:
        title += f"\n{style.percent(summary.creep_frequency)} creep, in no bin"
    stems = Stems.of(summary)
    shares = (
        stems.taken_from(counted.counts) if field == "time" else counted.counts
    ) / summary.size
    expected = _exact_shares(summary, field, stems) if exact else None
    title += "\nexact law out of reach" * (exact and expected is None)
    bars = hv.Histogram((edges, shares), kdims=across, vdims=up)
    parts = [
        bars.opts(fill_color=style.JUMP, fill_alpha=0.6, line_color=None, title=title, **_SIZE)
    ]
    if expected is not None:
        curve = hv.Curve((edges, np.append(expected, expected[-1])), across, up)
        parts.append(
            curve.opts(interpolation="steps-post", color=style.INK, line_width=1.5, **_SIZE)
        )
    if field == "time" and (stems.times.size or summary.horizon < math.inf):
        atoms = stems.counts / summary.size
        top = room_for(atoms, shares.max()) or 1.0
        title += "\nstems are atoms" * (atoms.size > 1)
        title += "\n▲ atom off scale" * bool((stem_heights(atoms, top) != atoms).any())
        parts += _stems(stems.times, atoms, edges, top, (across, up)) if atoms.size else []
        parts += [_horizon(summary.horizon)] if summary.horizon < math.inf else []
        limits = edges[0], edges[-1] + 0.04 * (edges[-1] - edges[0])
        return hv.Overlay(parts).opts(title=title, xlim=limits, ylim=(0, top), backend="bokeh")
    return hv.Overlay(parts) if exact else parts[0]


def _exact_shares(summary: fp.Summary, field: str, stems: Stems) -> Floats | None:
    end, problem = min(summary.horizon, summary.before), (summary.process, summary.boundary)
    for tolerance in (1e-4, 1e-3):
        with suppress(fp.AccuracyError):
            law = fp.PassageLaw(*problem, tolerance=tolerance, horizon=summary.horizon)
            shares = expected_shares(law, field, summary.histograms[field].axis, end)
            if field == "time" and stems.times.size:
                shares = stems.taken_from(shares, stems.masses(law.time_atoms()))
            return shares / law.time_cdf(end) if summary.before < math.inf else shares
    return None


def joint(events: fp.Events, most: int = 3000) -> Any:
    """The first events in the plane of time and undershoot, with creeps and jumps told apart."""
    events = events.ravel()
    axis = fp.Bins.fit(events).undershoot
    heights, up = _displayed(
        axis, events.log_undershoot if axis.log else events.undershoot, "undershoot"
    )
    kinds = (
        ("jumps", events.jumped, style.JUMP, "triangle"),
        ("creeps", events.crept, style.CREEP, "circle"),
    )
    points = [
        hv.Scatter(
            (events.time[:most][chosen[:most]], heights[:most][chosen[:most]]),
            _FIELDS["time"],
            up,
            label=label,
        ).opts(color=colour, marker=marker, size=4, alpha=0.6, **_SIZE)
        for label, chosen, colour, marker in kinds
    ]
    if events.horizon == math.inf:
        return _keyed(points)
    title = f"{style.percent(events.censored.mean())} off plot: censored"
    return _keyed([*points, _horizon(events.horizon)]).opts(title=title, backend="bokeh")


def paths(
    process: fp.Process,
    boundary: fp.Boundary | float,
    size: int = 7,
    rng: Any = None,
    *,
    horizon: float = math.inf,
) -> Any:
    """A few exact paths under the boundary, each ending at its crossing or at the horizon."""
    drawn = fp.sample_paths(process, boundary, size, rng, horizon=horizon)
    boundary = as_boundary(boundary)
    end = 1.1 * max(path.times[-1] for path in drawn)
    top = 1.3 * boundary.highest(end)
    line = hv.Curve(boundary_line(boundary, end), "time t", "level")
    curves = [line.opts(color=style.INK, line_width=2.5, **_SIZE)]
    for path in drawn:
        (times, heights), (label, colour, _) = path.vertices(), style.path_look(path)
        curve = hv.Curve((times, np.minimum(heights, top)), "time t", "level", label=label)
        curves.append(curve.opts(color=colour, line_width=1.4, **_SIZE))
    if cut := [(path.times[-1], top) for path in drawn if path.after[-1] > top]:
        heads = hv.Scatter(cut, "time t", "level", label="off scale")
        curves.append(heads.opts(color=style.JUMP, marker="triangle", size=9, **_SIZE))
    if horizon < math.inf:
        curves.append(_horizon(horizon))
    return _keyed(curves)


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
    ends = (np.where(np.isfinite(end), end, result.value) for end in result.interval())
    colours, parts = (style.JUMP, style.GREEN, style.CREEP, style.AMBER, style.SKY), []
    for row, (value, low, high) in enumerate(zip(*np.atleast_2d(result.value, *ends), strict=True)):
        colour, label = colours[row % len(colours)], labels[row] if labels else ""
        band = hv.Spread(
            (x, value, value - low, high - value), axes[0], [axes[1], "below", "above"]
        )
        parts.append(band.opts(fill_color=colour, fill_alpha=0.25, line_color=None, **_SIZE))
        parts.append(hv.Curve((x, value), *axes, label=label).opts(color=colour, **_SIZE))
    return _keyed(parts)


def _keyed(parts: list[Any]) -> Any:
    """An overlay whose legend is outside the axes, where it can hide no data."""
    # At HoloViews' own offset it would still cover a strip of them.
    look = {"location": "left", "margin": 0, "padding": 4, "spacing": 12, "border_line_color": None}
    return hv.Overlay(parts).opts(legend_position="top", legend_opts=look, backend="bokeh")


def _stems(
    x: Floats, shares: Floats, edges: Floats, top: float, axes: tuple[Any, Any]
) -> list[Any]:
    """The atoms of τ, each with its share. An arrowhead ends one that is cut short."""
    y, low, width = stem_heights(shares, top), edges[0], 1.04 * (edges[-1] - edges[0])
    labels = stem_labels((x - low) / width, y / top, shares)
    words = [(low + width * label.x, top * label.y, label.words) for label in labels]
    heads = np.where(y == shares, "circle", "triangle")
    return [
        hv.Spikes((x, y), *axes).opts(color=style.CREEP, line_width=2.5, **_SIZE),
        hv.Scatter((x, y, heads), axes[0], [axes[1], "head"]).opts(
            color=style.CREEP, marker="head", size=9, **_SIZE
        ),
        hv.Labels(words, list(axes), "atom").opts(
            text_color=style.CREEP, text_font_size="12px", text_baseline="bottom", **_SIZE
        ),
    ]


def _horizon(horizon: float) -> Any:
    look = {"color": style.MUTED, "line_dash": "dashed", "line_width": 1.5}
    return hv.VLine(horizon).opts(**look, backend="bokeh")


def _displayed(axis: Axis, values: Any, field: str) -> tuple[Any, str]:
    return (
        (values / math.log(10), f"log₁₀ {_FIELDS[field]}") if axis.log else (values, _FIELDS[field])
    )
