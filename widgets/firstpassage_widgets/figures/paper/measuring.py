"""Live measurements of running time. The clock is the thread's own, so other jobs do not count."""

import math
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np
from scipy import stats

import firstpassage as fp
from firstpassage import paper
from firstpassage.paper import Angle
from firstpassage.typing import Counts, Flags, Floats

Result = TypeVar("Result")
#: The seconds that the paper's method may take in the study of q.
Q_BUDGET = 8.0
CHI_BUDGET = 10**7


def timed(call: Callable[[], Result]) -> tuple[Result, float]:
    """A call's result, and the seconds of processor time that it took."""
    begin = time.thread_time()
    return call(), max(time.thread_time() - begin, 1e-6)


class Study(NamedTuple):
    """One of the paper's three experiments over the level 1."""

    title: str
    label: str
    values: list[float]
    process: Callable[[float], fp.TemperedStable]


_SMALL = [0.5, 0.2, 0.1, 0.03, 0.01, 0.003, 0.001]
STUDIES = {
    "small": Study("As α → 0, with q = 0", "α", _SMALL, fp.TemperedStable),
    "large": Study("As α → 1, with q = 0", "1 − α", _SMALL, lambda d: fp.TemperedStable(1 - d)),
    "tempering": Study(
        "As q grows, at α = 0.55",
        "q",
        [math.exp(k) for k in range(12)],
        lambda q: fp.TemperedStable(0.55, 1.0, q),
    ),
}


def study_points(study: Study, seed: int) -> Iterator[tuple[str, float, float]]:
    """(method, value, microseconds an event), while the paper's method stays within its budget."""
    left = Q_BUDGET
    for value in study.values:
        process = study.process(value)
        for method, size in (("direct", 100_000), ("paper", 200 if process.q else 8000)):
            if method == "paper" and fp.estimate_seconds(process, 1.0, size, method) > left:
                continue
            _, seconds = timed(partial(fp.first_passage, process, 1.0, size, seed, method))
            left -= seconds * (method == "paper")
            yield method, value, 1e6 * seconds / size


def undershoot_costs(seed: int, size: int = 500) -> Iterator[tuple[Counts, Counts, Flags]]:
    """Batches of the trials of Chi's step and of SU-Alg for the same stable s, at α = 1/2.

    The third array flags the draws on which Chi's step ran out of its budget.
    """
    rng = np.random.default_rng(seed)
    while True:
        log_s = fp.TemperedStable(0.5).sample(1.0, size, rng, log=True)
        chi, tally = (
            paper.chi_undershoot(0.5, log_s, rng=rng, budget=CHI_BUDGET),
            paper.Tally.of(size),
        )
        paper.su(0.5, log_s, rng=rng, tally=tally)
        yield chi.trials, tally.counts["SU-Alg proposals"], chi.censored


class Inversion(NamedTuple):
    """A rejection sampler against direct inversion."""

    #: The exact distribution function at some points, and √n·(Fₙ − Gₙ) there.
    chances: Floats
    bridge: Floats
    p_value: float
    speed_ratio: float


def compare_with_inversion(
    which: int, alpha: float, log_s: float, size: int, seed: int
) -> Inversion:
    """The paper's comparison, for ψ¹ or ψ²."""
    rng = np.random.default_rng([seed, which])
    sample, invert = [(paper.psi1, paper.invert_psi1), (paper.psi2, paper.invert_psi2)][which - 1]
    drawn, fast = timed(lambda: sample(alpha, log_s, size, rng).y)
    inverted, slow = timed(lambda: invert(alpha, log_s, size, rng))
    points = np.sort(np.append(drawn, inverted))[:: max(size // 200, 1)]
    first, second = (np.searchsorted(np.sort(x), points, side="right") for x in (drawn, inverted))
    chances = paper.marginal_cdf(paper.Mixture.at(alpha, log_s), which, Angle.of(points))
    p_value = stats.ks_2samp(drawn, inverted, method="asymp").pvalue
    return Inversion(chances, (first - second) / math.sqrt(size), float(p_value), slow / fast)


class WalkPoint(NamedTuple):
    """The random walk and the exact sampler, each aimed at one relative error."""

    mesh: float
    bias: float
    #: By estimator, the seconds taken and the root-mean-square relative error.
    costs: dict[str, tuple[float, float]]


def compare_with_walk(
    process: fp.Process, t: float, seed: int, seconds: float
) -> Iterator[WalkPoint]:
    """Estimate u(t, 1) = E e^T of the paper's example ever more closely, while time remains.

    For an error ε, the exact sampler needs ε⁻² draws, and the walk also a mesh of order ε. The
    walk's time is the true one rounded up to the grid, which gives its bias with little noise.
    """
    rng, exact = np.random.default_rng(seed), float(fp.exact_fpde(process, t))
    pilot = fp.first_passage(process, t, 200_000, rng).time
    spread = np.exp(pilot).std() / exact
    for mesh in 0.4 / 2 ** np.arange(0, 9, 0.7):
        bias = (np.exp(mesh * np.ceil(pilot / mesh)) - np.exp(pilot)).mean() / exact
        size = max(math.ceil((2 * spread / mesh) ** 2), 200)
        if size > 10**6 or 2e-7 * size * pilot.mean() / mesh > seconds:
            return
        samplers: dict[str, Callable[..., fp.Events]] = {
            "exact": fp.first_passage,
            "walk": partial(fp.grid_passage, mesh=mesh),
        }
        costs = {}
        for name, sampler in samplers.items():
            events, taken = timed(partial(sampler, process, t, size, rng))
            error = np.exp(events.time).std() / exact / math.sqrt(size)
            costs[name] = taken, math.hypot(error, bias * (name == "walk"))
            seconds -= taken
        yield WalkPoint(mesh, bias, costs)
