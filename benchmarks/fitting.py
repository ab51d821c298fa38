"""The time of fits to the lasers, and to ten times as many readings.

If surpyval is installed, its gamma fit is timed in turn with ours. Nothing else needs it.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import firstpassage as fp
from firstpassage.fitting import rises
from tests.fitting.wear import Truth

from .timing import seconds

REPEATS = 7


def cold(call: Callable[[], object], repeats: int = REPEATS) -> float:
    """The least time of several calls, none of which finds the tables of the one before."""

    def once() -> float:
        rises._kernel.cache_clear()
        rises._hazard_table.cache_clear()
        return seconds(call)

    return min(once() for _ in range(repeats))


def against_surpyval(lasers: fp.Wear) -> None:
    ours = partial(fp.fit, lasers, "gamma")
    with suppress(ImportError):
        from surpyval.degradation import GammaProcess

        theirs = partial(GammaProcess.fit, lasers.time, lasers.value, lasers.unit, threshold=10.0)
        mine, other = map(
            min, zip(*((seconds(ours), seconds(theirs)) for _ in range(50)), strict=True)
        )
        print(f"gamma: {1e3 * mine:.2f} ms, which is {mine / other:.2f} of surpyval's (target 1)")
        return
    print(f"gamma: {1e3 * seconds(ours, 50):.2f} ms; install surpyval to time it beside this")


def main() -> None:
    lasers = fp.example_wear()
    fp.rank_models(lasers)  # the imports
    against_surpyval(lasers)
    print(f"free α: {cold(partial(fp.fit, lasers)):.3f} s (target 0.1 s)")
    print(f"all twelve: {cold(partial(fp.rank_models, lasers)):.2f} s (target 3 s)")
    calls: dict[str, Callable[[fp.Wear], object]] = {
        "gamma": partial(fp.fit, model="gamma"),
        "free α": fp.fit,
        "all twelve": fp.rank_models,
    }
    sizes = [Truth(0.62, 0.19).wear(units, 0) for units in (15, 150, 1500)]
    for name, call in calls.items():
        times = [cold(partial(call, data), 3) for data in sizes]
        shown = (f"{t:.3g} s for {data.time.size:,}" for t, data in zip(times, sizes, strict=True))
        ratios = f"{times[1] / times[0]:.1f} and {times[2] / times[1]:.1f}"
        print(f"{name}: {', '.join(shown)} readings; ratios {ratios} (linear is 10)", flush=True)


if __name__ == "__main__":
    main()
