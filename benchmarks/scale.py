"""Threads, and the streaming summary up to a billion events."""

import resource
import sys
from functools import partial

import firstpassage as fp
from benchmarks.timing import seconds

STABLE, TEMPERED = fp.TemperedStable(0.5), fp.TemperedStable(0.55, 1.0, 100.0)


def main() -> None:
    # First, while the peak memory is still that of the summary alone.
    times = {
        n: seconds(partial(fp.summarize, STABLE, 1.0, 10**n, 0, progress=False)) for n in (7, 8)
    }
    print(f"summary of 1e8 events: {times[8]:.1f} s, {times[8] / times[7]:.1f} times that of 1e7")
    billion = seconds(partial(fp.summarize, STABLE, 1.0, 10**9, 0, workers=2))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )
    print(
        f"summary of 1e9 events on two threads: {billion:.0f} s, at most {peak:.0f} MB (target 300)"
    )
    for name, process, boundary, size in (
        ("stable, constant level", STABLE, 1.0, 10**7),
        ("tempered, constant level", TEMPERED, 1.0, 10**7),
        ("tempered, falling line", TEMPERED, fp.Linear(1.0, -0.1), 10**7),
        ("tempered, falling line", TEMPERED, fp.Linear(1.0, -0.1), 10**6),
    ):
        draw = partial(fp.first_passage, process, boundary, size, 0, progress=False)
        one, two = (seconds(partial(draw, workers=workers), 3) for workers in (1, 2))
        print(f"two threads, {name}, {size:.0e} events: {one / two:.2f}× (target 1.6)")


if __name__ == "__main__":
    main()
