"""What the Barrier options view asks of the library, in ever larger samples.

Every spot is a level for the paths to watch, and delta needs five. So the chosen spot has a run of
its own, which gives delta and which can grow further than the curves do.
"""

import time
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

import firstpassage as fp
from firstpassage.typing import Floats

from ...budget import BUDGET
from ...numerals import plain
from .barrier_models import check_mean, processes_of, steps_across, width_of
from .barrier_terms import Terms, is_double, maturities


class Prices(NamedTuple):
    """What is known so far. Curves have a row for each of the ``days``, over the ``spots``."""

    days: list[float]
    spots: Floats
    price: fp.Price
    touch: fp.Estimate | None = None
    #: The price and delta at the chosen spot and the last maturity, from paths of their own.
    quote: fp.Price | None = None
    #: The last curve if watched only on dates, from yet other paths.
    dated: fp.Price | None = None


class _Effort(NamedTuple):
    """How many spots the curves have, and their first and their largest number of paths."""

    spots: int
    first: int
    most: int

    @classmethod
    def of(cls, steps: float, draws: int, method: str) -> "_Effort":
        """It goes by the model's `steps_across`, as the same settings must give the same spots."""
        first = min(1000 if method == "direct" and steps < 200 else 100, draws)
        if steps < 2:
            return cls(130, first, draws)
        return cls(41 if steps < 20 else 21, first, min(draws, 10_000))


def prices(settings: Mapping[str, Any], seed: int, method: str) -> Iterator[Prices]:
    """The prices for a view's own settings: a quick sample first, and then larger ones."""
    terms, sides = Terms.of(settings), processes_of(settings)
    days, dates, draws = maturities(settings["days"]), settings["monitoring"], settings["draws"]
    width, years = width_of(sides, days[-1]), np.array(days) / 365
    effort = _Effort.of(steps_across(sides, days[-1], width), draws, method)
    shared, option = _arguments(settings, method)
    spots = terms.spots(width, effort.spots)
    side = None if is_double(terms.kind) else terms.kind.split("-")[0]

    def price(size: int) -> fp.Price:
        return fp.barrier_option(*sides, spots, maturity=years, size=size, rng=seed, **option)

    def touch(size: int) -> fp.Estimate:
        run: dict[str, Any] = {"maturity": years, "size": size, "rng": seed, "side": side}
        return fp.touch_probability(*sides, spots, **run, **shared)

    def at_last(spot: Any, size: int, stream: int, **more: Any) -> fp.Price:
        rng = np.random.default_rng([seed, stream])
        return fp.barrier_option(
            *sides, spot, maturity=years[-1], size=size, rng=rng, **option, **more
        )

    started = time.thread_time()
    found = Prices(days, spots, price(effort.first))
    price_seconds = time.thread_time() - started
    # A quick model shows everything at once, so that nothing flickers under a slider.
    if effort.spots < 130:
        yield found
    runs = {
        "quote": _Run(lambda size: at_last(terms.spot, size, 1, delta=True), effort.first, draws),
        "price": _Run(price, effort.first, effort.most, price_seconds),
        "touch": _Run(touch, effort.first, effort.most),
    }
    if dates:
        first = effort.first if dates <= 1000 else 100
        runs["dated"] = _Run(lambda size: at_last(spots, size, 2, monitoring=dates), first, draws)
    news = {name: run.next() for name, run in runs.items() if name != "price"}
    while news:
        found = found._replace(**news)
        yield found
        # The two plots keep to one size.
        curves = runs["price"].can_grow and runs["touch"].can_grow
        going = (name for name in runs if runs[name].can_grow)
        news = {name: runs[name].next() for name in going if curves or name in ("quote", "dated")}


class _Run:
    """An estimate that is drawn again with ten times the paths, while the budget allows that."""

    def __init__(
        self, draw: Callable[[int], Any], first: int, most: int, seconds: float | None = None
    ) -> None:
        """``seconds`` is what the first size took, if that has been drawn already."""
        self._draw, self._most, self._spent, self._size = draw, most, 0.0, first
        self.can_grow = True
        if seconds is not None:
            self._count(seconds)

    def next(self) -> Any:
        started = time.thread_time()
        estimate = self._draw(self._size)
        self._count(time.thread_time() - started)
        return estimate

    def _count(self, seconds: float) -> None:
        size, self._size = self._size, min(10 * self._size, self._most)
        self._spent += seconds
        # Part of a small run's time is overhead, which does not grow.
        needed = self._spent + seconds * self._size / size / 2
        self.can_grow = size < self._most and needed <= BUDGET / 2


def _arguments(settings: Mapping[str, Any], method: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """Those of `firstpassage.touch_probability`, and of `firstpassage.barrier_option`."""
    terms, rate = Terms.of(settings), settings["rate"]
    if is_double(terms.kind) and terms.lower_barrier >= terms.barrier:
        raise ValueError(
            f"The lower barrier {plain(terms.lower_barrier, 9)} must be under the upper one, "
            f"{plain(terms.barrier, 9)}."
        )
    drift, dividend = settings["drift"], 0.0
    if settings["martingale"]:
        drift, dividend = "martingale", settings["dividend"]
    if drift == "martingale" or (terms.kind.endswith("call") and terms.is_open_above):
        check_mean(settings)
    barrier = tuple(terms.levels.values()) if is_double(terms.kind) else terms.barrier
    shared = {"barrier": barrier, "drift": drift, "rate": rate, "dividend": dividend}
    shared |= {"method": method, "warn": False}
    return shared, shared | {name: settings[name] for name in ("kind", "strike", "rebate")}
