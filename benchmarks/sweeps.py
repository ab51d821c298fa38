"""Sweeps of 25 points with every quantity, exact and sampled. The aim is 2 s for each."""

import time

import numpy as np

import firstpassage as fp
from firstpassage_widgets.presets import OPENING

POINTS, SIZE, REPEATS = 25, 2000, 3
RANGES = {
    "alpha": np.linspace(0.05, 0.95, POINTS),
    "theta": np.geomspace(0.1, 10, POINTS),
    "q": np.geomspace(0.01, 100, POINTS),
    "height": np.geomspace(0.1, 10, POINTS),
    "steepness": np.linspace(0, 4, POINTS),
}


def timed(name: str, repeat: int) -> tuple[float, float]:
    """Seconds of processor and of clock time. Each repeat has new values, so finds no tables."""
    values = {name: RANGES[name] * (1 + 1e-6 * repeat)}
    processor, clock = time.process_time(), time.perf_counter()
    fp.sweep(OPENING.process, OPENING.boundary, size=SIZE, rng=0, **values)
    return time.process_time() - processor, time.perf_counter() - clock


def main() -> None:
    fp.sweep(OPENING.process, OPENING.boundary, q=[1], size=SIZE)  # the imports
    for name in RANGES:
        processor, clock = np.min([timed(name, repeat) for repeat in range(REPEATS)], axis=0)
        print(
            f"{name}: {processor:.2f} s of processor time, {clock:.2f} s by the clock", flush=True
        )


if __name__ == "__main__":
    main()
