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
from .estimates import larger_size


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
    is_quick: bool = False

    @classmethod
    def of(cls, steps: float, draws: int, method: str) -> "_Effort":
        """It goes by the model's `steps_across`, as the same settings must give the same spots."""
        first = min(1000 if method == "direct" and steps < 200 else 100, draws)
        if steps < 2:
            return cls(130, first, draws, is_quick=True)
        return cls(41 if steps < 20 else 21, first, min(draws, 10_000))


def prices(settings: Mapping[str, Any], seed: int, method: str) -> Iterator[Prices]:
    """The prices for a view's own settings: a quick sample first, and then larger ones."""
    terms, (up, down) = Terms.of(settings), processes_of(settings)
    days, dates, draws = maturities(settings["days"]), settings["monitoring"], settings["draws"]
    width, years = width_of((up, down), days[-1]), np.array(days) / 365
    effort = _Effort.of(steps_across((up, down), days[-1], width), draws, method)
    shared, option = _arguments(settings, method)
    spots = terms.spots(width, effort.spots)
    side = None if is_double(terms.kind) else terms.kind.split("-")[0]

    def price(size: int) -> fp.Price:
        return fp.barrier_option(up, down, spots, maturity=years, size=size, rng=seed, **option)

    def touch(size: int) -> fp.Estimate:
        run: dict[str, Any] = {"maturity": years, "size": size, "rng": seed, "side": side}
        return fp.touch_probability(up, down, spots, **run, **shared)

    def at_last(spot: Any, size: int, stream: int, **more: Any) -> fp.Price:
        rng = np.random.default_rng([seed, stream])
        return fp.barrier_option(
            up, down, spot, maturity=years[-1], size=size, rng=rng, **option, **more
        )

    runs = {
        "price": _Run(price, effort.most),
        "quote": _Run(lambda size: at_last(terms.spot, size, 1, delta=True), draws),
        "touch": _Run(touch, effort.most),
    }
    sizes = {"quote": effort.first, "touch": effort.first}
    if dates:
        runs["dated"] = _Run(lambda size: at_last(spots, size, 2, monitoring=dates), draws)
        sizes["dated"] = effort.first if dates <= 1000 else 100
    found = Prices(days, spots, runs["price"].draw(effort.first))
    # A quick model shows everything at once, so that nothing flickers under a slider.
    if not effort.is_quick:
        yield found
    while any(sizes.values()):
        found = found._replace(**{name: runs[name].draw(n) for name, n in sizes.items() if n})
        yield found
        sizes = {name: run.next_size for name, run in runs.items()}
        # The two plots keep to one size.
        sizes["price"] = sizes["touch"] = min(sizes["price"], sizes["touch"])


class _Run:
    """An estimate that is drawn again with more paths, while half of the budget allows that."""

    def __init__(self, draw: Callable[[int], Any], most: int) -> None:
        self._draw, self._most, self._left = draw, most, BUDGET / 2
        #: It is 0 once the estimate is final.
        self.next_size = 0

    def draw(self, size: int) -> Any:
        started = time.thread_time()
        estimate = self._draw(size)
        seconds = time.thread_time() - started
        self._left -= seconds
        self.next_size = larger_size(size, self._most, seconds, self._left)
        return estimate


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
