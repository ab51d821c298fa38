"""Scenarios worth looking at, and shapes to start a boundary from."""

import numpy as np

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
}

_FALLING = fp.PiecewiseLinear([0, 0.5, 1.2, 2], [1, 0.9, 0.45, 0.3])
_ONE = fp.Constant(1.0)
PRESETS: dict[str, tuple[fp.TemperedStable, fp.Boundary]] = {
    "Creeps and jumps": (fp.TemperedStable(0.6, 1.0, 1.0), _FALLING),
    "Arcsine law": (fp.TemperedStable(0.5), _ONE),
    "Paper: timing study": (fp.TemperedStable(0.55, 1.0, 1.0), _ONE),
    "Paper: fractional PDE": (fp.TemperedStable(0.4, 1.0, 1.0), _ONE),
    "Paper: USD/JPY upward jumps": (fp.TemperedStable(0.66, 0.1305, 6.5022), fp.Constant(0.0198)),
    "Hard: α near 0": (fp.TemperedStable(0.001), fp.PiecewiseLinear([0, 3], [1, 0])),
    "Hard: α near 1": (fp.TemperedStable(0.999), _FALLING),
    "Hard: heavy tempering": (fp.TemperedStable(0.55, 300.0, 1e5), _FALLING),
    "Hard: a cliff": (
        fp.TemperedStable(0.7, 1.0, 0.5),
        fp.PiecewiseLinear([0, 0.8, 0.8, 2], [1.2, 1.2, 0.3, 0.3]),
    ),
}
OPENING = fp.Settings(*PRESETS["Creeps and jumps"])
