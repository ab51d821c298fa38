"""Boundaries that reach zero, lie flat, drop like a cliff, underflow, or have very many knots."""

import numpy as np

import firstpassage as fp

_T = np.linspace(0, 2, 5000)
_CLIFF = fp.PiecewiseLinear([0, 0.6, 0.6 + 1e-12, 3], [1, 1, 0.3, 0.3])
_STAIRS = fp.PiecewiseLinear([0, 0.3, 0.4, 0.8, 0.9, 1.5], [1, 1, 0.6, 0.6, 0.2, 0])

HARD = {
    "zero, small alpha": (fp.TemperedStable(0.001), fp.Linear(1, -1)),
    "zero, large alpha": (fp.TemperedStable(0.999, q=0.5), fp.Linear(1, -30)),
    "underflow": (fp.TemperedStable(0.001), fp.Exponential(1, 1e4)),
    "underflow, tempered": (fp.TemperedStable(0.002, q=1e-3), fp.Exponential(1, 3e3)),
    "stairs": (fp.TemperedStable(0.5, q=1.0), _STAIRS),
    "cliff": (fp.TemperedStable(0.7), _CLIFF),
    "cliff, tempered": (fp.TemperedStable(0.8, 1.5, 1.0), _CLIFF),
    "many knots": (fp.TemperedStable(0.6, q=1.0), fp.PiecewiseLinear(_T, np.cos(_T * 0.7))),
    "curve": (fp.TemperedStable(0.4, q=0.5), fp.Curve(lambda t: 1 / (1 + t * t))),
    "tiny": (fp.TemperedStable(0.5, 1e9, 1e9), fp.Linear(1e-9, -1e4)),
    "huge": (fp.TemperedStable(0.5, 1e-9, 1e-9), fp.Linear(1e9, -1e-5)),
}
#: The cases that the paper's method reaches in seconds.
LIGHT = dict(HARD)
HARD |= {
    "cliff, heavy": (fp.TemperedStable(0.5, 6e4, 1e9), _CLIFF),
    "edge of a cliff, heavy": (fp.TemperedStable(0.5, 1e3 / 0.3, 1e6), _CLIFF),
    "stairs, small alpha": (fp.TemperedStable(0.003, 400.0, 2.0), _STAIRS),
    "flat, small alpha": (fp.TemperedStable(0.001, 1.0, 0.01), fp.Linear(1, -1e-6)),
}
