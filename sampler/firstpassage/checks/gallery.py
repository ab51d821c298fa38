"""Samplers with plausible mistakes, to show what `check` catches."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from types import MappingProxyType

from numpy.random import Generator

from .. import _limits
from .._boundaries import Boundary, Constant, Linear, PiecewiseLinear
from .._events import Events
from .._numerics.arrays import Seed
from .._process import Process, Subordinator, TemperedStable
from .._runs.request import Request
from . import mistakes, occasions
from .occasions import stable_base

_PROCESS, _LINE = TemperedStable(0.6, 1.0, 2.0), Linear(1.0, -0.5)
_RISING = TemperedStable(0.5), Linear(1.0, 1.0), 2.0


@dataclass(frozen=True)
class WrongSampler:
    """A sampler that makes one mistake on purpose. Call it like `first_passage`.

    >>> from firstpassage import check
    >>> wrong = WRONG_SAMPLERS["independent undershoot"]
    >>> process, boundary, horizon = wrong.example
    >>> check(wrong(process, boundary, 5000, rng=0, horizon=horizon)).outcome
    'failed'
    """

    name: str
    #: What it does wrong, in one sentence.
    mistake: str
    _draw: Callable[[Request, int, Generator], Events] = field(repr=False)
    #: Where it applies, in words that follow "needs".
    needs: str = "nothing"
    _applies: Callable[[Request], bool] = field(default=lambda _: True, repr=False)
    #: A process, a boundary and a horizon at which the mistake shows.
    example: tuple[Process, Boundary, float] = (_PROCESS, _LINE, math.inf)

    def applies(
        self, process: Process, boundary: Boundary | float, horizon: float = math.inf
    ) -> bool:
        """Whether it can make its mistake in this scenario."""
        return self._applies(Request.of(process, boundary, "direct", horizon))

    def __call__(
        self,
        process: Process,
        boundary: Boundary | float,
        size: int = 1,
        rng: Seed = None,
        *,
        horizon: float = math.inf,
    ) -> Events:
        """Draw wrong events, whose ``method`` is this sampler's name."""
        asked = Request.of(process, boundary, "direct", horizon)
        if not self._applies(asked):
            raise ValueError(
                f"the wrong sampler {self.name!r} needs {self.needs}; got {asked.process!r} over "
                f"{asked.boundary!r} with the horizon {asked.horizon:g}. Try its example"
            )
        size = _limits.check_count("size", size, 1)
        _limits.check_memory(size, 400, "draw it in parts")
        events = self._draw(asked, size, _limits.as_generator(rng))
        return replace(events, method=self.name, seed=None, origin=None)


def _base_has(holds: Callable[[TemperedStable], bool]) -> Callable[[Request], bool]:
    return lambda asked: (base := stable_base(asked)) is not None and holds(base)


_PAPER = "a tempered stable process over a boundary that never rises, with "
_GALLERY = (
    WrongSampler(
        "time grid",
        "It looks at the path only 20 times in a median passage, so it is late and never creeps.",
        mistakes.time_grid,
    ),
    WrongSampler(
        "printed TS-Alg",
        "It draws the path’s rises by the paper’s TS-Alg as printed, whose exponent lacks a π².",
        mistakes.printed_ts_alg,
        _PAPER + "α ≥ 0.1, and (1 − α)·q·b(0) from 0.25 to 10",
        occasions.takes_a_few_steps,
    ),
    WrongSampler(
        "independent undershoot",
        "It draws the undershoot, as a share of the level, without regard to the time.",
        mistakes.independent_undershoot,
        "undershoots that differ",
        occasions.undershoots_differ,
        (_PROCESS, Constant(1.0), math.inf),
    ),
    WrongSampler(
        "independent overshoot",
        "It draws the overshoot from its right margin, without regard to the gap.",
        mistakes.independent_overshoot,
        "overshoots that depend on the gap",
        occasions.overshoot_depends_on_gap,
    ),
    WrongSampler(
        "never creeping",
        "It takes every crossing for a jump, as over a constant level.",
        mistakes.never_creeping,
        "a falling boundary, or a drift that gains on it",
        occasions.creeps,
    ),
    WrongSampler(
        "untempered jump",
        "It draws the last jump from the stable law, and forgets to temper it.",
        mistakes.untempered_jump,
        "q > 0 in a tempered stable base",
        _base_has(lambda base: base.q > 0),
    ),
    WrongSampler(
        "small jumps dropped",
        "It leaves out the jumps under b(0)/1000, which makes the path compound Poisson.",
        mistakes.small_jumps_dropped,
        _PAPER + "α ≥ 0.1 and q·b(0) ≤ 20",
        occasions.has_few_large_jumps,
    ),
    WrongSampler(
        "long paths dropped",
        "It gives up on the slowest 0.5% of the paths, and draws others in their place.",
        mistakes.long_paths_dropped,
        "the slowest paths to end before the horizon, at different times",
        occasions.has_a_late_tail,
    ),
    WrongSampler(
        "scale unconverted",
        "It takes the scale of scipy.stats.levy_stable without the factor cos(πα/2).",
        mistakes.scipy_scale,
        "θ ≤ 1e6 in a tempered stable base",
        _base_has(lambda base: base.theta <= 1e6),
    ),
    WrongSampler(
        "gap by subtraction",
        "It computes the gap as level − undershoot, which rounds to 0 when the gap is tiny.",
        mistakes.gap_by_subtraction,
        "α ≥ 0.85 in a tempered stable base",
        _base_has(lambda base: base.alpha >= 0.85),
        (TemperedStable(0.9, 1.0, 2.0), _LINE, math.inf),
    ),
    WrongSampler(
        "foot of the step",
        "It puts a path that a step comes down on at the step’s new level.",
        mistakes.foot_of_the_step,
        "a step down",
        occasions.has_a_step,
        (_PROCESS, PiecewiseLinear([0, 1, 1], [1, 1, 0.5]), math.inf),
    ),
    WrongSampler(
        "censored on a line",
        "It reads a censored position off the straight line to the later undershoot.",
        mistakes.censored_on_a_line,
        "a horizon",
        lambda asked: asked.horizon < math.inf,
        (_PROCESS, _LINE, 1.0),
    ),
    WrongSampler(
        "seed reused",
        "It gives two workers the same seed, so every event comes twice.",
        mistakes.seed_reused,
    ),
    WrongSampler(
        "returns ignored",
        "It takes P(τ ≤ t) to be P(S(t) ≥ b(t)), though a rising boundary can overtake a path.",
        mistakes.returns_ignored,
        "a boundary that rises, and faster than any drift",
        occasions.paths_return,
        _RISING,
    ),
    WrongSampler(
        "running minimum",
        "It replaces the boundary by its lowest level so far, so that it never rises.",
        mistakes.running_minimum,
        "a boundary that rises",
        occasions.rises,
        _RISING,
    ),
    WrongSampler(
        "drift never creeping",
        "It lets a path creep only where the boundary falls, and forgets that a drift creeps too.",
        mistakes.drift_never_creeping,
        "a drift that gains on a flat or rising boundary",
        occasions.creeps_by_the_drift,
        (Subordinator(_PROCESS, drift=0.4), Constant(1.0), math.inf),
    ),
    WrongSampler(
        "truncation forgotten",
        "It keeps the long jumps that the truncation should delete.",
        mistakes.truncation_forgotten,
        "a truncation that deletes some jumps",
        occasions.is_truncated,
        (Subordinator(_PROCESS, truncation=0.5), Constant(1.0), math.inf),
    ),
)
#: The gallery, by name.
WRONG_SAMPLERS: Mapping[str, WrongSampler] = MappingProxyType({s.name: s for s in _GALLERY})
