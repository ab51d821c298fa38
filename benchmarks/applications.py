"""The cost of a path of an option, in standard normal draws, and the time for a rare ruin."""

from functools import partial

import numpy as np

import firstpassage as fp
from benchmarks.speed import row
from benchmarks.timing import cost, seconds

SIZE = 400_000
PAPER = fp.TemperedStable(0.66, 0.1305, 6.5022), fp.TemperedStable(0.66, 0.0615, 3.3088)
CGMY = fp.cgmy(C=4, G=50, M=60, Y=0.7)
MARKET = {"strike": 100, "maturity": 1, "rate": 0.05, "dividend": 0.02, "drift": "martingale"}


def path(sides: tuple[fp.Process, fp.Process], **terms: object) -> list[float]:
    call = partial(fp.barrier_option, *sides, size=SIZE, rng=0, progress=False, **terms)
    return [cost(call, SIZE, 3)]


def main() -> None:
    print("| case | normal draws a path | target |\n|---|---|---|")
    row("the paper's up-and-out call", path(PAPER), "300")
    row("CGMY, up-and-out call", path(CGMY, barrier=120, **MARKET), "1,200")
    double = {"barrier": (80, 120), "kind": "double-knock-out call"}
    row("CGMY, double knock-out call", path(CGMY, **double, **MARKET), "2,000")

    spots, days = np.linspace(98, 101.999, 130), np.array([14, 30, 90]) / 365
    figure = partial(fp.up_and_out_call, *PAPER, spots, maturity=days, size=10_000, rng=0)
    print(f"\nthe paper's figure, 10,000 paths: {seconds(figure, 3):.2f} s (target about 1)")

    ruin = partial(fp.ruin_probability, fp.TemperedStable(0.6, 1, 2), 30, 0.55, size=400, rng=0)
    rare = ruin()
    print(
        f"ruin, {rare.value:.3g} with a standard error of {rare.standard_error / rare.value:.2%}: "
        f"{seconds(ruin, 5):.3f} s (target 1% in 0.1 s)"
    )


if __name__ == "__main__":
    main()
