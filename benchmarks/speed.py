"""The cost of one event on one core, in standard normal draws of the same run."""

import math
import subprocess
import sys
from functools import partial

import numpy as np
from scipy import stats

import firstpassage as fp
from benchmarks.timing import cost, normal_seconds, seconds
from firstpassage._summary.expected import all_expected_shares
from firstpassage_widgets.presets import OPENING

ALPHAS = (0.001, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 0.999)
# The second is still falling when the paths of the largest q meet it.
FALLING = OPENING.boundary, fp.PiecewiseLinear([0, 1, 10, 1000], [1, 0.8, 0.4, 0])


def passage(alpha: float, q: float, boundary: fp.Boundary | float, method: str = "direct") -> float:
    size = 10**6 if method == "direct" and not q else 3 * 10**5 if method == "direct" else 10**5
    process = fp.TemperedStable(alpha, 1.0, q)
    call = partial(fp.first_passage, process, boundary, size, 0, method, progress=False)
    return cost(call, size, 3 if q or method == "paper" else 7)


def row(case: str, costs: list[float], target: str) -> None:
    span = f"{min(costs):.1f} to {max(costs):.1f}" if len(costs) > 1 else f"{costs[0]:.1f}"
    print(f"| {case} | {span} | {target} |", flush=True)


def table() -> None:
    print("| case | normal draws an event | target |\n|---|---|---|")
    row(
        "stable, constant level, α from 0.001 to 0.999",
        [passage(a, 0, 1.0) for a in ALPHAS],
        "8, within 1.5×",
    )
    read_all = [
        cost(lambda a=a: fp.first_passage(fp.TemperedStable(a), 1.0, 10**6, 0).columns(), 10**6)
        for a in ALPHAS
    ]
    row("the same, reading `position`, `gap` and `overshoot` too", read_all, "")
    row(
        "stable, piecewise linear, the same α",
        [passage(a, 0, b) for a in ALPHAS for b in FALLING],
        "20",
    )
    for qs, name in (((1, 3, 10, 100), "1 to 100"), ((1e3, 1e6, 1e9), "1e3 to 1e9")):
        row(
            f"tempered, constant level, α = 0.55, q from {name}",
            [passage(0.55, q, 1.0) for q in qs],
            "35",
        )
    qs = [math.exp(k) for k in (0, 2, 4, 6, 8, 10, 11)]
    row(
        "tempered, piecewise linear, α = 0.55, q from 1 to e¹¹",
        [passage(0.55, q, b) for q in qs for b in FALLING],
        "120",
    )
    row(
        "the paper's method, stable, α from 0.1 to 0.9",
        [passage(a, 0, 1.0, "paper") for a in ALPHAS[2:7]],
        "1,000",
    )
    row(
        "the paper's method, stable, α = 0.001 and 0.999",
        [passage(a, 0, 1.0, "paper") for a in (0.001, 0.999)],
        "",
    )
    marginal = partial(
        stats.levy_stable.rvs, 0.5, 1.0, size=10**6, random_state=np.random.default_rng(0)
    )
    row("`scipy.stats.levy_stable.rvs`, one marginal", [cost(marginal, 10**6)], "")


def explore_curves(alpha: float) -> None:
    """What Explore computes for one scenario. A new α also builds its tables anew."""
    process = fp.TemperedStable(alpha, 1.0, 1.0)
    bins = fp.summarize(process, OPENING.boundary, 1, 0).bins
    law = fp.PassageLaw(process, OPENING.boundary, tolerance=1e-3)
    all_expected_shares(law, bins), law.creep_probability(), law.mean_time()


def calls() -> None:
    normal = normal_seconds(20)
    print(f"\none normal draw: {1e9 * normal:.1f} ns")
    stable = partial(fp.first_passage, fp.TemperedStable(0.5), 1.0, 1, 0)
    tempered = partial(fp.first_passage, OPENING.process, OPENING.boundary, 1, 0)
    for name, call in (("stable", stable), ("tempered over knots", tempered)):
        print(f"a call for one event, {name}: {1e3 * seconds(call, 50):.2f} ms")
    bare, loaded = (
        seconds(partial(subprocess.run, [sys.executable, "-c", code], check=True), 5)
        for code in ("import numpy.random", "from firstpassage import first_passage")
    )
    print(f"starting Python and importing first_passage: {loaded:.2f} s (NumPy alone {bare:.2f} s)")
    explore_curves(0.6)
    times = [seconds(partial(explore_curves, alpha)) for alpha in ALPHAS]
    print(f"all of Explore's curves: {min(times):.2f} to {max(times):.2f} s (target about 0.3)")


if __name__ == "__main__":
    table()
    if "--table" not in sys.argv:
        calls()
