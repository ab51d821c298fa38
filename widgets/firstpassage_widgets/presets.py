"""Scenarios worth looking at, and shapes to start a boundary from."""

import math

import numpy as np
from scipy import stats

import firstpassage as fp

_ARC = np.linspace(0, np.pi / 2, 7)
#: Times and levels, in units of the editor's width and of b(0).
SHAPES = {
    "Constant": ([0, 1], [1, 1]),
    "Line to zero": ([0, 1], [1, 0]),
    "Plateau and slope": ([0, 0.3, 0.7, 1], [1, 1, 0.4, 0.3]),
    "Cliff": ([0, 0.5, 0.5, 1], [1, 1, 0.2, 0.2]),
    "Staircase": ([0, 0.3, 0.3, 0.6, 0.6, 0.9, 0.9], [1, 1, 0.7, 0.7, 0.4, 0.4, 0.1]),
    "Decay": ([0, 0.15, 0.35, 0.6, 1], [1, 0.64, 0.35, 0.17, 0.05]),
    "Arc": (np.sin(_ARC).round(3).tolist(), np.cos(_ARC).round(3).tolist()),
    "Hill": ([0, 0.35, 0.6, 1], [1, 1.6, 1.6, 0.5]),
    "Valley": ([0, 0.4, 1], [1, 0.4, 1.5]),
    "Steps up": ([0, 0.3, 0.3, 0.6, 0.6, 1], [1, 1, 1.4, 1.4, 1.8, 1.8]),
}
#: Shapes that rise for ever, given b(0) and the width, over which they double.
ENDLESS_SHAPES = {
    "Rising line": lambda start, width: fp.Linear(start, float(f"{start / width:.3g}")),
    "Growth": lambda start, width: fp.Exponential(start, -float(f"{math.log(2) / width:.3g}")),
}

_FALLING = fp.PiecewiseLinear([0, 0.5, 1.2, 2], [1, 0.9, 0.45, 0.3])
_ONE = fp.Constant(1.0)
_TEMPERED = fp.TemperedStable(0.6, 1.0, 1.0)
#: A process and a boundary. Choosing one also sets the horizon, to `preset_horizon`.
PRESETS: dict[str, tuple[fp.Process, fp.Boundary]] = {
    "Creeps and jumps": (_TEMPERED, _FALLING),
    "Arcsine law": (fp.TemperedStable(0.5), _ONE),
    "A rising line": (_TEMPERED, fp.Linear(0.5, 0.25)),
    "Rise and fall": (
        _TEMPERED,
        fp.PiecewiseLinear([0, 0.8, 1.6, 2.4, 3.2], [0.6, 1.2, 0.8, 1.6, 1]),
    ),
    "Gamma wear": (fp.Gamma(2.0, 4.0), _ONE),
    "Inverse Gaussian": (fp.TemperedStable.inverse_gaussian(1.0, 3.0), _ONE),
    "Creeping by drift": (fp.Subordinator(_TEMPERED, drift=0.5), _ONE),
    "Claims against premiums": (
        fp.Subordinator(None, jump_rate=1.0, jump_sizes=stats.expon(scale=0.5)),
        fp.Linear(1.0, 0.6),
    ),
    "Paper: timing study": (fp.TemperedStable(0.55, 1.0, 1.0), _ONE),
    "Paper: fractional PDE": (fp.TemperedStable(0.4, 1.0, 1.0), _ONE),
    "Paper: USD/JPY upward jumps": (fp.TemperedStable(0.66, 0.1305, 6.5022), fp.Constant(0.0198)),
    "Follow-up paper’s example": (
        fp.Subordinator(
            fp.TemperedStable(0.65, 1.0, 1.0),
            truncation=1.0,
            jump_rate=0.25,
            jump_sizes=stats.pareto(4),
        ),
        fp.Constant(5.0),
    ),
    "Hard: α near 0": (fp.TemperedStable(0.001), fp.PiecewiseLinear([0, 3], [1, 0])),
    "Hard: α near 1": (fp.TemperedStable(0.999), _FALLING),
    "Hard: heavy tempering": (fp.TemperedStable(0.55, 300.0, 1e5), _FALLING),
    "Hard: a cliff": (
        fp.TemperedStable(0.7, 1.0, 0.5),
        fp.PiecewiseLinear([0, 0.8, 0.8, 2], [1.2, 1.2, 0.3, 0.3]),
    ),
}
_HORIZONS = {"Claims against premiums": 10.0}
#: One line on why to look at a preset, for under the menu.
REASONS = {
    "A rising line": "The boundary runs away, so no path creeps.",
    "Rise and fall": "Paths creep only while the boundary falls.",
    "Gamma wear": "τ is the life of a part that fails at a threshold.",
    "Inverse Gaussian": "The other usual model of wear; it has α = 1/2.",
    "Creeping by drift": "A drift carries paths over a flat level, with no jump.",
    "Claims against premiums": "τ is an insurer’s ruin, which may never come.",
    "Follow-up paper’s example": "Jumps above 1 are deleted, and Pareto ones added.",
}
OPENING = fp.Settings(*PRESETS["Creeps and jumps"])


def preset_horizon(name: str, present: float = math.inf, leaving: str = "") -> float:
    """The horizon that a preset comes with. Most keep the ``present`` one, if it is the user's."""
    return _HORIZONS.get(name, math.inf if present == _HORIZONS.get(leaving) else present)
