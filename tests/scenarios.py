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


def staircase(times, levels):
    """The boundary that changes to levels[i + 1] at times[i]."""
    return fp.PiecewiseLinear(np.append(0, np.repeat(times, 2)), np.repeat(levels, 2)[:-1])


def stepped_scenario(seed):
    """A scenario of everyday size for an even seed, and an extreme one for an odd seed.

    Its boundary is one of knots with steps among them, or a `Curve`, smooth or with steps.
    """
    rng = np.random.default_rng([seed, 1])
    process, boundary, _ = random_scenario(seed)
    start = boundary.start
    if seed % 2 == 0:
        start, q = _spread(rng, 0.1, 100), rng.choice([0, *(_spread(rng, 0.01, 1000),) * 2])
        process = fp.TemperedStable(rng.uniform(0.05, 0.95), _spread(rng, 0.1, 10), q / start)
    scale = _spread(rng, 0.3, 5) / float(process.laplace_exponent(1 / start))
    count = rng.choice([1, 2, 4, 10, 60], p=[0.3, 0.25, 0.25, 0.15, 0.05])
    times = np.sort(rng.uniform(0.02, 1.5, count)) * scale
    shares = np.append(1, np.sort(rng.random(count))[::-1])
    shares[-1] *= rng.random() > 0.2
    smooth = [
        lambda x: 1 + 0 * x,
        lambda x: np.exp(-x),
        lambda x: 1 / (1 + x * x),
        lambda x: np.sqrt(np.maximum(1 - x * x, 0)),
        lambda x: np.minimum(1, 1.5 - x),
        lambda x: 0.7 - 0.3 * np.tanh(200 * (x - 0.5)),
    ][rng.integers(6)]
    kind, side = rng.integers(6), rng.choice(["left", "right"])
    if kind == 0:
        boundary = staircase(times, start * shares)
    elif kind == 1:
        stairs = staircase(times, start * shares)
        boundary = fp.PiecewiseLinear(
            stairs.times, stairs.levels / (1 + stairs.times / scale) ** rng.random()
        )
    elif kind == 2:
        boundary = fp.Curve(lambda t: start * smooth(t / scale))
    elif kind < 5:
        boundary = fp.Curve(
            lambda t: start * smooth(t / scale) * shares[np.searchsorted(times, t, side)],
            breaks=times if kind == 3 else (),
        )
    elif seed % 2 == 0:
        boundary = _random_boundary(rng, start, scale)
    horizon = rng.choice([np.inf, times[0], scale * rng.uniform(0.1, 1)], p=[0.6, 0.15, 0.25])
    return process, boundary, float(horizon)
