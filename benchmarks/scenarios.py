"""Random scenarios through the samplers, the laws and `check`, with everything that goes wrong.

Usage: ``python -m benchmarks.scenarios [first seed] [number of scenarios]``. Even seeds are of
everyday size, and odd ones reach the limits.
"""

import sys
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import firstpassage as fp
from tests.law import assert_invariants
from tests.scenarios import stepped_scenario

# Among 2,000 scenarios a right sampler then fails once in about forty sweeps.
_LEVEL = 1e-5
_SIZE = 4000
_PAPER_SIZE = 300


def trials(seed: int) -> Iterator[tuple[str, Callable[[], object]]]:
    """What is tried on one scenario, by name."""
    process, boundary, horizon = stepped_scenario(seed)
    events = fp.first_passage(process, boundary, _SIZE, seed, horizon=horizon)
    law = fp.PassageLaw(process, boundary)

    def checked(events: fp.Events) -> None:
        assert_invariants(events)
        report = fp.check(events, level=_LEVEL)
        assert not report.failures, report.failures
        if unmade := [reason for reason in report.skipped if " qualify" not in reason]:
            raise fp.AccuracyError(unmade)

    yield "direct", partial(checked, events)
    if seed % 4 < 2 and process.q * boundary.start / process.alpha < 5 and process.alpha > 0.05:
        paper = fp.first_passage(process, boundary, _PAPER_SIZE, seed, "paper", horizon)
        yield "paper", partial(checked, paper)
    yield "paths", partial(fp.sample_paths, process, boundary, 5, seed, steps=10, horizon=horizon)
    yield "creeping", partial(law.creep_cdf, events.time[:3])
    yield "mean time", law.mean_time
    yield "quantiles", partial(law.time_quantile, [0.01, 0.5, 1])
    for field in ("undershoot", "gap", "overshoot"):
        logs = getattr(events, f"log_{field}")[events.jumped][:2]
        yield f"{field}_cdf", partial(getattr(law, f"{field}_cdf"), logs, log=True)
        yield f"{field}_pdf", partial(getattr(law, f"{field}_pdf"), np.exp(logs[abs(logs) < 600]))


def main(first: int = 0, count: int = 2000) -> None:
    warnings.simplefilter("error")
    faults: Counter[tuple[str, str]] = Counter()
    tried: Counter[str] = Counter()
    for seed in range(first, first + count):
        for name, trial in trials(seed):
            tried[name] += 1
            try:
                trial()
            except Exception as error:
                faults["extreme" if seed % 2 else "everyday", type(error).__name__] += 1
                print(f"seed {seed}, {name}: {type(error).__name__}: {error}", flush=True)
    print(f"{count:,} scenarios; tried {dict(tried)}; faults {dict(faults) or 'none'}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
