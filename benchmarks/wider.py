"""The cost of an event for other processes and boundaries, in standard normal draws."""

import math
from functools import partial

import numpy as np

import firstpassage as fp
from benchmarks.speed import row
from benchmarks.timing import cost
from tests import wider

SIZE = 10**6


def passage(process: fp.Process, boundary: fp.Boundary | float, horizon: float = math.inf) -> float:
    call = partial(fp.first_passage, process, boundary, SIZE, 0, horizon=horizon, progress=False)
    return cost(call, SIZE, 3)


def wiggles(count: int) -> fp.Boundary:
    """A zigzag between 0.9 and 1.1 until the time 4."""
    knots = np.arange(2 * count + 1)
    return fp.PiecewiseLinear(2 * knots / count, 1 + 0.1 * (-1.0) ** knots)


def main() -> None:
    print("| case | normal draws an event | target |\n|---|---|---|")
    for case in wider.CASES:
        process, boundary, horizon = wider.scenario_of(case)
        row(f"{process!r} over {boundary!r}", [passage(process, boundary, horizon)], "120")
    levels = (1e-9, 1e-3, 0.3, 1.0, 3.0, 30.0, 1e4, 1e9)
    row("gamma, level from 1e-9 to 1e9", [passage(fp.Gamma(1, 1), b) for b in levels], "25")
    row("the follow-up's example", [passage(wider.FOLLOW_UP, 5.0)], "200")
    for process in (fp.TemperedStable(0.6, 1, 2), fp.Gamma(2, 3)):
        few, many = (passage(process, wiggles(count)) for count in (10, 1000))
        print(f"| {process!r}, 10 and 1,000 wiggles | {few:.0f} and {many:.0f} | 5 times |")


if __name__ == "__main__":
    main()
