"""What the pictures mean: a drawing of real crossings, the greeting, and the About panel."""

from functools import cache

import numpy as np

import firstpassage as fp

from . import style

_PROCESS, _BOUNDARY = fp.TemperedStable(0.6, 1.0, 1.0), fp.Linear(1.0, -0.3)
# The drawing's size, the pixels of its origin, and those of one unit of time and of level.
_SIZE, _ORIGIN, _UNITS = (460, 150), (8, 130), (205, 92)

SENTENCES = (
    "<p>A <b>subordinator</b> is a random path that rises by jumps, and <var>τ</var> is when "
    "it first crosses the black boundary. Either it <b>jumps over</b>, from its undershoot, or it "
    "<b>creeps</b>: the falling boundary comes down onto it. The other plots show the law of many "
    "such crossings, and follow the sliders and knots.</p>"
)
_FORMULAS = """
<h2>The model</h2>
<p>The tempered stable subordinator <var>S</var> starts at 0, with
<span class="math">E e<sup>−<var>uS<sub>t</sub></var></sup> =
exp(−<var>tθ</var>((<var>u</var> + <var>q</var>)<sup><var>α</var></sup> −
<var>q<sup>α</sup></var>))</span>. Jumps of size <var>x</var> come at the rate
<span class="math"><var>θα</var> e<sup>−<var>qx</var></sup>
<var>x</var><sup>−1−<var>α</var></sup> / Γ(1 − <var>α</var>)</span>.</p>
<p>It crosses the boundary <var>b</var> at <span class="math"><var>τ</var> = inf{<var>t</var> :
<var>S<sub>t</sub></var> &gt; <var>b</var>(<var>t</var>)}</span>. The undershoot is
<span class="math"><var>S</var>(<var>τ</var>−)</span>, the gap
<span class="math"><var>b</var>(<var>τ</var>) − <var>S</var>(<var>τ</var>−)</span>, and the
overshoot <span class="math"><var>S</var>(<var>τ</var>) − <var>b</var>(<var>τ</var>)</span>.</p>
<p>Let <var>g<sub>t</sub></var> be the density of <var>S<sub>t</sub></var>, and
<span class="math"><var>N</var>(<var>y</var>)</span> the rate of jumps above <var>y</var>.
A jump at <var>t</var> from <var>u</var> has the density <span class="math">
<var>g<sub>t</sub></var>(<var>u</var>) <var>N</var>(<var>b</var>(<var>t</var>) −
<var>u</var>)</span>, and a creep at <var>t</var> has
<span class="math">−<var>b</var>′(<var>t</var>)
<var>g<sub>t</sub></var>(<var>b</var>(<var>t</var>))</span>. The exact curves come from these.</p>
<p>The <i>Process</i> menu goes beyond the paper, with other processes, a drift, a truncation and
added jumps. A path then creeps only where <span class="math"><var>b</var>(<var>t</var>) −
drift·<var>t</var></span> falls. Where the formulas do not apply, as over a rising boundary, the
curves are computed on a lattice, and the headline gives their error.</p>
"""
_CREDIT = f"""
<h2>The paper</h2>
<p>Jorge Ignacio González Cázares, Feng Lin and Aleksandar Mijatović, <cite>Fast exact simulation
of the first passage of a tempered stable subordinator across a non-increasing function</cite>.</p>
<p>The problem, “the paper’s method” and the applications come from there. Every path and event
here is drawn exactly, with no time grid.</p>
<p><small>firstpassage {fp.__version__} is independent of the paper’s authors, and is under the
MIT licence.</small></p>
"""


def about() -> list[str]:
    """The columns of the About panel, as HTML."""
    return [f"<h2>One crossing</h2>{drawing()}{SENTENCES}", _FORMULAS, _CREDIT]


@cache
def drawing() -> str:
    """An SVG of two sampled paths, one that jumps over and one that creeps, with their parts."""
    paths = fp.sample_paths(_PROCESS, _BOUNDARY, 400, 0, steps=40)
    # Among real paths, those that end nearest to where the labels have room.
    jump = _nearest([path for path in paths if not path.crept], (0.8, 0.42, 1.2))
    creep = _nearest([path for path in paths if path.crept], (1.85, 0.45, 0.45))
    (x, low), (_, high) = (_pixel(jump.times[-1], s) for s in (jump.before[-1], jump.after[-1]))
    level, (cx, cy) = _pixel(0, _BOUNDARY(jump.times[-1]))[1], _pixel(*_end(creep)[:2])
    (left, floor), ends = _ORIGIN, np.array([0, 2.15])
    parts = [
        _line(ends, 0 * ends, "#9AA4B0", 1),
        _line(ends, _BOUNDARY(ends), style.INK, 2.5),
        _line(*creep.vertices(), style.CREEP, 1.6),
        _line(*jump.vertices(), style.JUMP, 1.6),
        f'<path d="M{x:.1f} {low:.1f}V{floor}" stroke="{style.MUTED}" stroke-dasharray="3 3"/>',
        f'<path d="M{x + 5:.1f} {high:.1f}h5V{low:.1f}h-5m0 {level - low:.1f}h5" '
        f'stroke="{style.MUTED}" fill="none"/>',
        f'<path d="M{x:.1f} {high - 5:.1f}l5 9h-10z" fill="{style.JUMP}"/>',
        f'<circle cx="{x:.1f}" cy="{low:.1f}" r="3.5" fill="#fff" stroke="{style.JUMP}"/>',
        f'<circle cx="{cx:.1f}" cy="{cy:.1f}" r="4.5" fill="{style.CREEP}"/>',
        _label(left + 2, _pixel(0, 1)[1] - 7, "boundary"),
        _label(x + 15, (high + level) / 2 + 2, "overshoot"),
        _label(x + 15, (level + low) / 2 + 7, "gap"),
        _label(x - 7, low - 7, "undershoot", "end"),
        _label(x, floor + 15, "τ", "middle"),
        _label(cx, cy - 12, "a creep", "middle"),
        _label(_pixel(ends[1], 0)[0], floor + 15, "time", "end"),
    ]
    words = (
        "Two paths under a falling boundary. One jumps over it at the time τ, from its undershoot, "
        "across the gap, and lands an overshoot beyond. The other creeps: the boundary meets it."
    )
    return (
        f'<svg viewBox="0 0 {_SIZE[0]} {_SIZE[1]}" role="img" '
        f'aria-label="{words}" font-size="14" style="display: block; width: 100%">'
        f"{''.join(parts)}</svg>"
    )


def _end(path: fp.Path) -> tuple[float, float, float]:
    return path.times[-1], path.before[-1], path.after[-1]


def _nearest(paths: list[fp.Path], end: tuple[float, float, float]) -> fp.Path:
    return min(paths, key=lambda path: np.abs(np.subtract(_end(path), end)).max())


def _pixel(t: object, level: object) -> tuple[float, float]:
    x, y = _ORIGIN[0] + _UNITS[0] * np.asarray(t), _ORIGIN[1] - _UNITS[1] * np.asarray(level)
    return x.tolist(), y.tolist()


def _line(t: np.ndarray, levels: np.ndarray, colour: str, width: float) -> str:
    points = " ".join(
        "{:.1f},{:.1f}".format(*_pixel(*point)) for point in zip(t, levels, strict=True)
    )
    return f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="{width}"/>'


def _label(x: float, y: float, words: str, anchor: str = "start") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="{style.INK}">{words}</text>'
