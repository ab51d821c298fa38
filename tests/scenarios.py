"""Random valid scenarios, out to every limit."""

import numpy as np

import firstpassage as fp


def _spread(rng, low, high):
    """Log-uniform, with each end itself one time in eight."""
    inside = np.exp(rng.uniform(np.log(low), np.log(high)))
    return float(rng.choice([low, high, inside], p=[0.125, 0.125, 0.75]))


def random_scenario(seed, heaviest=1e9):
    """A process, a boundary that falls on about the time scale of the passage, and a horizon."""
    rng = np.random.default_rng(seed)
    small = _spread(rng, 0.001, 0.5)
    alpha = rng.choice([small, 1 - small, rng.uniform(0.1, 0.9)])
    start = _spread(rng, 1e-9, 1e9)
    tempering = rng.choice([0, _spread(rng, 1e-200, 1), *(_spread(rng, 0.1, heaviest),) * 3])
    process = fp.TemperedStable(alpha, _spread(rng, 1e-9, 1e9), min(tempering / start, 1e18))
    typical = 1 / float(process.laplace_exponent(1 / start))
    scale = typical * rng.choice([_spread(rng, 1e-9, 1e9), *(_spread(rng, 0.1, 10),) * 2])
    horizon = rng.choice([np.inf, min(scale, typical) * _spread(rng, 1e-3, 3)], p=[0.75, 0.25])
    return process, _random_boundary(rng, start, scale), float(horizon)


def _random_boundary(rng, start, scale):
    kind = rng.choice(["constant", "linear", "exponential", "knots", "knots", "curve"])
    if kind == "constant":
        return fp.Constant(start)
    if kind == "linear":
        return fp.Linear(start, -start / scale)
    if kind == "exponential":
        return fp.Exponential(start, 1 / scale)
    if kind == "curve":
        shapes = [lambda t: start / (1 + t / scale), lambda t: start * (1 - (t / scale) ** 2)]
        return fp.Curve(shapes[rng.integers(2)])
    count = rng.choice([1, 2, 5, 12, 3000], p=[0.1, 0.3, 0.3, 0.25, 0.05])
    cliffs, flats = rng.random((2, count)) < 0.25
    times = np.cumsum(rng.uniform(0.2, 1, count) * np.where(cliffs, 1e-10, 1.0)) * scale / count
    drops = np.cumsum(rng.uniform(0.1, 1, count) * ~flats)
    levels = 1 - drops / max(drops[-1], 0.1) * rng.choice([1.0, rng.random()])
    return fp.PiecewiseLinear(np.append(0, times), start * np.append(1, levels))
