"""How often `check` raises a false alarm, and how often it catches each wrong sampler."""

import argparse
import math
import time
from collections import Counter
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

import firstpassage as fp
from benchmarks.timing import seconds
from firstpassage.checks import WRONG_SAMPLERS
from tests.wider import CASES, scenario_of

_T, _LINE = fp.TemperedStable, fp.Linear(1.0, -0.5)
_STAIRS = fp.PiecewiseLinear([0, 1, 1, 3], [2, 1.5, 0.7, 0])
#: A process, a boundary and a horizon.
RIGHT: dict[str, tuple[fp.TemperedStable, fp.Boundary, float]] = {
    "constant": (_T(0.5), fp.Constant(1.0), math.inf),
    "line": (_T(0.6, 1, 2), _LINE, math.inf),
    "step and horizon": (_T(0.6, 1, 2), _STAIRS, 1.5),
    "horizon on a step": (_T(0.5, 1, 2), fp.Curve(lambda t: np.where(t < 1, 1, 0.5)), 1.0),
    "all on one step": (_T(0.5, 1, 1e3), fp.PiecewiseLinear([0, 1, 1], [1, 1, 0]), math.inf),
    "α = 0.001": (_T(0.001), fp.Linear(1.0, -1.0), math.inf),
    "α = 0.999": (_T(0.999, 1, 1), _LINE, math.inf),
    "q = 1e9": (_T(0.5, 6e4, 1e9), fp.Exponential(1.0, 1.0), math.inf),
}


def least_p(name: str, size: int, seed: int) -> float:
    """The least corrected p-value of one right sample."""
    process, boundary, horizon = RIGHT[name]
    rng = [seed, size, list(RIGHT).index(name)]
    report = fp.check(fp.first_passage(process, boundary, size, rng, horizon=horizon))
    return min(report.adjusted.values())


def false_alarms(runs: int) -> None:
    everything = []
    for name in RIGHT:
        least = np.array([least_p(name, (100, 1000, 10_000)[i % 3], i) for i in range(runs)])
        everything += least.tolist()
        print(f"{name}: {(least < 0.01).sum()} false alarms in {runs}", flush=True)
    for level in (0.01, 0.05):
        alarms = sum(p < level for p in everything)
        print(f"at the level {level:.0%}: {alarms} of {len(everything):,} right samples fail")


def random_scenario(seed: int) -> tuple[fp.Process, fp.Boundary, float]:
    """Any base or none with any additions, over knots that rise, fall and step."""
    rng = np.random.default_rng(seed)

    def about(value: float) -> float:
        return float(f"{value * 3 ** rng.uniform(-1, 1):.2g}")

    stable = _T(round(rng.uniform(0.05, 0.9), 2), about(1), about(1) * rng.integers(2))
    base = [stable, stable, fp.Gamma(about(1), about(1)), None][rng.integers(4)]
    added: dict[str, Any] = {"drift": about(0.3) * rng.integers(2)}
    if base is not None and rng.random() < 0.3:
        added["truncation"] = about(0.5)
    if base is None or rng.random() < 0.3:
        laws = stats.expon(scale=0.5), stats.lognorm(1, scale=0.3), stats.uniform(0.2, 0.5)
        added |= {"jump_rate": about(1.5), "jump_sizes": laws[rng.integers(3)]}
    times = np.cumsum([0.0, about(0.5), about(0.5) * rng.integers(2), about(0.5)])
    boundary = fp.PiecewiseLinear(times, [about(1) for _ in times])
    return fp.Subordinator(base, **added), boundary, about(2) if rng.random() < 0.5 else math.inf


def wider_alarms(runs: int, scenarios: int) -> None:
    """The same for rising boundaries and other processes, most of whose laws are a lattice's."""
    groups = {
        "reference cases": [scenario_of(case) for case in CASES for _ in range(runs)],
        "random scenarios": [random_scenario(seed) for seed in range(scenarios)],
    }
    for name, group in groups.items():
        outcomes, times = Counter[str](), []
        for i, (process, boundary, horizon) in enumerate(group):
            size = (1000, 10_000, 100_000)[i % 3]
            events = fp.first_passage(process, boundary, size, [i, 1], horizon=horizon)
            begun = time.thread_time()
            report = fp.check(events)
            times.append(time.thread_time() - begun)
            outcomes[report.outcome] += 1
            if not report.passed:
                print(f"  {i}: {report.subject}, horizon {horizon:g}. {report.verdict}", flush=True)
        cost = f"median {np.median(times):.1f} s, at most {max(times):.1f} s"
        print(f"{name}: {dict(outcomes)}; {cost}", flush=True)


def power(runs: int) -> None:
    for wrong in WRONG_SAMPLERS.values():
        process, boundary, horizon = wrong.example
        draw = partial(wrong, process, boundary, horizon=horizon)
        caught = [
            f"{sum(fp.check(draw(size, seed)).failed for seed in range(runs))} at {size:,} events"
            for size in (1000, 20_000)
        ]
        print(f"{wrong.name}: of {runs} runs, caught in {', '.join(caught)}", flush=True)


def speed() -> None:
    for size in (10**4, 10**6):
        times = [
            seconds(partial(fp.check, fp.first_passage(*scenario, size, 0, horizon=horizon)))
            for *scenario, horizon in RIGHT.values()
        ]
        print(f"checking {size:,} events: {min(times):.2f} to {max(times):.2f} s")


def main() -> None:
    parts = {"alarms": partial(false_alarms, 60), "power": partial(power, 10), "speed": speed}
    parts["wider"] = partial(wider_alarms, 3, 45)
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=list(parts), help="by default, all of them")
    chosen = parser.parse_args().part
    for name in [chosen] if chosen else parts:
        parts[name]()


if __name__ == "__main__":
    main()
