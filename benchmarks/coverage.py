"""How often the 95% interval of a result marked reliable holds the true value.

    python -m benchmarks.coverage [--runs 50] [--only WORDS]

The true values of the PDE integrate a closed form against the exact law of T. Those of the options
come from one long run, or for an asset that only rises, from a closed form. "By count" is a weaker
rule for comparison, which asks only that enough draws carry the sum.
"""

import argparse
import math
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
from scipy import integrate, special

import firstpassage as fp

PAPER = fp.TemperedStable(0.4, 1.0, 1.0)
STABLE, STIFF = fp.TemperedStable(0.7), fp.TemperedStable(0.5, 1.0, 100.0)
UP, DOWN = fp.TemperedStable(0.66, 0.1305, 6.5022), fp.TemperedStable(0.66, 0.0615, 3.3088)
HALF = fp.TemperedStable(0.5)
# With these sides and a drift from 0 up the asset only rises, so the last value decides the touch.
RISING = fp.Gamma(4.0, 40.0), fp.Gamma(1e-9, 1e9)
SIZES = (30, 100, 1000, 10_000)


class Case(NamedTuple):
    group: str
    name: str
    #: Takes ``size`` and ``rng``.
    estimate: Callable[..., fp.Estimate]
    truth: Callable[[], float]
    #: Whether the draws are light-tailed and none is rare, so that the result should be reliable.
    easy: bool = False


class Counts(NamedTuple):
    """Runs; those marked reliable and covered among them; the same by count; and bounds."""

    runs: int = 0
    reliable: int = 0
    covered: int = 0
    by_count: int = 0
    covered_by_count: int = 0
    bounded: int = 0
    within_bounds: int = 0

    def plus(self, other: "Counts") -> "Counts":
        return Counts(*(a + b for a, b in zip(self, other, strict=True)))


def mean_over_time(process: fp.TemperedStable, t: float, mean: Callable[..., Any]) -> float:
    """E mean(T), from P(T > s) = P(S_s < t)."""
    edges = np.geomspace(1e-9, 300.0, 24_001)
    above = process.logcdf(t, edges)
    live = np.flatnonzero(above[1:] > -500)
    chances = np.exp(above[live]) * -np.expm1(above[live + 1] - above[live])
    return float(chances @ mean(np.sqrt(edges[live] * edges[live + 1])))


def call_value(strike: float, s: Any) -> Any:
    """E (X − strike)⁺ for the paper's motion from 1."""
    d = (s / 2 - math.log(strike)) / np.sqrt(s)
    return special.ndtr(d) - strike * special.ndtr(d - np.sqrt(s))


def pde_cases() -> Iterator[Case]:
    geometric, brownian = fp.GeometricBrownian(), fp.Brownian()
    payoffs: dict[str, tuple[Any, Any, Any]] = {
        "x²": (lambda x: x**2, geometric, np.exp),
        "√x": (np.sqrt, geometric, lambda s: np.exp(-s / 8)),
        "call at 1": (lambda x: np.maximum(x - 1, 0), geometric, partial(call_value, 1.0)),
        "call at 1000": (lambda x: np.maximum(x - 1e3, 0), geometric, partial(call_value, 1e3)),
        "x⁴": (lambda x: x**4, brownian, lambda s: 1 + 6 * s + 3 * s**2),
        "exp x": (np.exp, brownian, lambda s: np.exp(1 + s / 2)),
        "cos 3x": (lambda x: np.cos(3 * x), brownian, lambda s: math.cos(3) * np.exp(-4.5 * s)),
        "x > 1.5": (lambda x: x > 1.5, brownian, lambda s: special.ndtr(-0.5 / np.sqrt(s))),
        "x > 7": (lambda x: x > 7, brownian, lambda s: special.ndtr(-6 / np.sqrt(s))),
    }
    clocks = {
        "t = 0.25": (PAPER, 0.25),
        "t = 2": (PAPER, 2.0),
        "stable": (STABLE, 0.5),
        "q = 100": (STIFF, 0.3),
    }
    for clock, (process, t) in clocks.items():
        for payoff, (phi, motion, mean) in payoffs.items():
            name, truth = f"{payoff}, {clock}", cache(partial(mean_over_time, process, t, mean))
            solve = partial(fp.solve_fpde, process, t, 1.0, phi=phi, motion=motion, warn=False)
            easy = payoff in ("√x", "cos 3x", "x > 1.5")
            yield Case("PDE, default", name, solve, truth, easy=True)
            yield Case("PDE, printed", name, partial(solve, estimator="printed"), truth, easy)
            # The same motion, but the library cannot know that.
            yield Case("PDE, own motion", name, partial(solve, motion=motion.__call__), truth, easy)
        for payoff, motion in (("x²", geometric), ("decay", fp.GeometricBrownian(1.0, -2.0))):
            solve = partial(fp.solve_fpde, process, t, 1.0, motion=motion, warn=False)
            truth = cache(partial(fp.exact_fpde, process, t, motion=motion))
            yield Case("PDE, default", f"Polynomial {payoff}, {clock}", solve, truth, easy=True)


def source_value(g: Callable[[float], Any], t: float, low: float, high: float) -> float:
    """u for φ = 0 under `HALF`, of a source g(t) that acts from low to high."""
    # S spends the time dy/√(πy) at the height y = r².
    ends = math.sqrt(t - high), math.sqrt(t - low)
    return 2 / math.sqrt(math.pi) * integrate.quad(lambda r: g(t - r * r), *ends)[0]


def source_cases() -> Iterator[Case]:
    # Each has g, t, the spans in which g acts, and whether φ is cos rather than 0.
    sources: dict[str, tuple[Any, float, list[tuple[float, float]], bool]] = {
        "fast decay": (lambda t: 1000 * np.exp(-5000 * t), 1, [(0, 0.01)], True),
        "first 0.001": (lambda t: 100 * (t < 1e-3), 1, [(0, 1e-3)], True),
        "first 1e-5": (lambda t: 1e4 * (t < 1e-5), 1, [(0, 1e-5)], True),
        "midway": (lambda t: 1000 * (abs(t - 0.5) < 1e-4), 1, [(0.4999, 0.5001)], True),
        "last 1e-8": (lambda t: 1000 * (t > 1 - 1e-8), 1, [(1 - 1e-8, 1)], True),
        "on a steady one": (lambda t: 1 + 1000 * np.exp(-10 * t), 100, [(0, 3), (3, 100)], False),
    }
    for name, (g, t, spans, cosine) in sources.items():
        phi = np.cos if cosine else np.zeros_like
        terms = {"phi": phi, "motion": fp.Brownian(), "source": lambda t, x, g=g: g(t)}
        value = cosine * special.erfcx(0.5) + sum(source_value(g, t, *span) for span in spans)
        solve = partial(fp.solve_fpde, HALF, t, 0.0, warn=False, **terms)
        yield Case("PDE, brief source", name, solve, partial(float, value))


def option_cases() -> Iterator[Case]:
    wild = fp.TemperedStable(0.66, 0.1305, 2.5)
    touch, price = (
        partial(function, up=UP, down=DOWN, warn=False)
        for function in (fp.touch_probability, fp.barrier_option)
    )
    into = partial(price, kind="up-and-in call")
    # Struck beyond its barrier an in option is the vanilla, so the control would leave no draws.
    plain = partial(price, control_variate=False)
    terms = {
        "touch 102": (touch, True),
        "touch 90": (partial(touch, barrier=90), False),
        "touch 140": (partial(touch, barrier=140), False),
        "touch 180": (partial(touch, barrier=180), False),
        "up-and-out call": (price, True),
        "up-and-out call, 1 day": (partial(price, maturity=1 / 365), False),
        "up-and-in call": (into, False),
        "up-and-in call at 130": (partial(plain, kind="up-and-in call", strike=130), False),
        "up-and-in call, q = 2.5": (partial(into, up=wild), False),
        "down-and-in put": (partial(price, kind="down-and-in put", barrier=97, strike=100), False),
        "down-and-in put at 70": (
            partial(plain, kind="down-and-in put", barrier=97, strike=70),
            False,
        ),
    }
    for name, (estimate, easy) in terms.items():
        yield Case("options, one barrier", name, estimate, long_run(estimate), easy)


def long_run(estimate: Callable[..., fp.Estimate]) -> Callable[[], float]:
    """A true value, from 200 times the paths of the largest run."""
    return cache(lambda: float(estimate(size=200 * max(SIZES), rng=10**6)))


def rising_call(spot: Any, barrier: float) -> Any:
    """The up-and-out call on `RISING`, struck at 100, for a year at the rate 0."""
    ends = np.log(np.divide.outer([100.0, barrier], spot)).clip(0)
    asset, chance = (np.diff(special.gammainc(4, rate * ends), axis=0)[0] for rate in (39, 40))
    return spot * (40 / 39) ** 4 * asset - 100 * chance


def slope(function: Callable[[Any], Any], spot: Any) -> Any:
    return (function(spot + 1e-3) - function(spot - 1e-3)) / 2e-3


def delta(price: Callable[..., fp.Price], **run: Any) -> Any:
    return price(delta=True, **run).delta


def term_cases() -> Iterator[Case]:
    """Options with each of the further terms, under the martingale drift."""
    fair = {"rate": 0.05, "dividend": 0.02, "drift": "martingale", "warn": False}
    paper = partial(fp.barrier_option, UP, DOWN, **fair)
    gammas = partial(fp.barrier_option, *fp.variance_gamma(0.2, 0.2, -0.14), strike=100, **fair)
    double = partial(paper, kind="double-knock-out call", barrier=(95, 105))
    into = partial(paper, kind="down-and-in put", barrier=97, strike=100)
    groups: dict[str, dict[str, Callable[..., fp.Estimate]]] = {
        "two barriers": {
            "out call": double,
            "in put": partial(double, kind="double-knock-in put", barrier=(85, 115)),
        },
        "rebate": {
            "at the touch": partial(paper, rebate=2.0),
            "at maturity": partial(into, rebate=1.0),
        },
        "dates": {
            "out call on 4": partial(gammas, barrier=110, monitoring=4),
            "in put on 4": partial(gammas, kind="down-and-in put", barrier=85, monitoring=4),
        },
        "control variate": {
            "down-and-out call": partial(paper, kind="down-and-out call", barrier=95),
            "up-and-in call": partial(gammas, kind="up-and-in call", barrier=108),
        },
        "delta": {
            "up-and-out call": partial(delta, paper),
            "down-and-in put": partial(delta, into),
            "up-and-out call on 4 dates": partial(delta, gammas, barrier=110, monitoring=4),
        },
    }
    for group, estimates in groups.items():
        for name, estimate in estimates.items():
            yield Case(f"options, {group}", name, estimate, long_run(estimate))
    for barrier in (120, 160):
        price = partial(fp.up_and_out_call, *RISING, 105, 100, barrier, 1.0, warn=False)
        name, exact = f"rising to {barrier}", partial(rising_call, barrier=barrier)
        yield Case("options, control variate", name, price, partial(exact, 105))
        yield Case("options, delta", name, partial(delta, price), partial(slope, exact, 105))


def measure(case: Case, size: int, runs: int) -> Counts:
    """Run a case under the seeds 0, 1, …"""
    total, truth = Counts(), case.truth()
    for seed in range(runs):
        result = case.estimate(size=size, rng=seed)
        low, high = result.interval()
        # The true values are themselves good to about six digits.
        slack = 1e-6 * abs(truth)
        inside = low - slack <= truth <= high + slack
        spread = 0.0 if "equal" in result.doubt else 1.96 * result.standard_error
        plain = abs(result.value - truth) <= spread + slack
        by_count = result.effective_size >= min(100, size / 10)
        bounded = not result.reliable and result.ceiling < math.inf
        flags = (result.reliable, inside), (by_count, plain), (bounded, inside)
        total = total.plus(Counts(1, *(int(x) for a, b in flags for x in (a, a and b))))
    return total


def line(name: str, counts: Counts) -> str:
    def share(part: int, whole: int) -> str:
        return f"{part / whole:7.1%}" if whole else "      –"

    pairs = zip(counts[1::2], counts[2::2], strict=True)
    cells = (f"{share(marked, counts.runs)}{share(held, marked)}" for marked, held in pairs)
    return f"{name:56}{counts.runs:7} " + " |".join(cells)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=50, help="seeds for each case and size")
    parser.add_argument("--only", default="", help="words in the name of a case or its group")
    options = parser.parse_args()
    print(f"{'':59}runs reliable cover | by count cover | bounded cover")
    totals: dict[str, Counts] = {}
    for case in (*pde_cases(), *source_cases(), *option_cases(), *term_cases()):
        for size in SIZES if options.only in f"{case.group}: {case.name}" else ():
            counts = measure(case, size, options.runs)
            print(line(f"{case.group}: {case.name}, {size:,}", counts), flush=True)
            easy = [f"easy cases, {size:,} draws"] * case.easy
            for key in ("all", case.group, f"all, {size:,} draws", *easy):
                totals[key] = totals.get(key, Counts()).plus(counts)
    print("", *(line(key, totals[key]) for key in sorted(totals)), sep="\n")


if __name__ == "__main__":
    main()
