import math
import subprocess
import sys
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest

import firstpassage as fp
from tests.law import LIMIT, assert_invariants, frequency_score, ks_score
from tests.scenarios import random_scenario

PROCESS, LINE = fp.TemperedStable(0.6, 1.0, 2.0), fp.Linear(1.0, -0.5)


def assert_same(first, second):
    for name, column in first.columns().items():
        np.testing.assert_array_equal(column, getattr(second, name)[: len(first)], name)


@pytest.mark.parametrize(("method", "size"), [("direct", 70_000), ("paper", 2500)])
def test_a_seed_fixes_the_events_whatever_else_is_asked(method, size):
    events = fp.first_passage(PROCESS, LINE, size, 3, method)
    assert_same(events, fp.first_passage(PROCESS, LINE, size, 3, method, workers=3, work=True))
    assert not (events.time == fp.first_passage(PROCESS, LINE, size, 4, method).time).any()
    assert np.unique(events.time).size == size


def test_an_ordinary_executor_gives_the_same_events():
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        events = fp.first_passage(PROCESS, LINE, 9000, 3, executor=pool)
    assert_same(events, fp.first_passage(PROCESS, LINE, 9000, 3))


def test_hooks_run_while_an_executor_is_awaited_and_can_cancel_its_tasks():
    class Stuck(Executor):
        def submit(self, *call):
            futures.append(Future())
            return futures[-1]

    def give_up():
        if next(patience) == 0:
            raise KeyboardInterrupt

    futures, patience = [], iter([3, 2, 1, 0])
    with pytest.raises(KeyboardInterrupt), fp.at_checkpoints(give_up):
        fp.first_passage(PROCESS, LINE, 20_000, 0, executor=Stuck())
    assert [future.cancelled() for future in futures] == [True] * 3


def test_numpy_and_scipy_suffice(tmp_path):
    script = """
import sys

class Bare:
    def find_spec(name, path=None, target=None):
        own = {"numpy", "scipy", "firstpassage", *sys.stdlib_module_names}
        if name.partition(".")[0] not in own and not name.startswith("_sysconfigdata"):
            raise ModuleNotFoundError(name)

sys.meta_path.insert(0, Bare)
import firstpassage as fp
from firstpassage._runs import progress as _progress

# As in a notebook, once a call has proved long.
clock = iter(range(0, 10**9, 10))
_progress._is_watched, _progress.time = lambda: True, type("", (), {"monotonic": clock.__next__})
process, boundary = fp.TemperedStable(0.6), fp.parse_boundary("0,1\\n2,0")
assert len(fp.first_passage(process, boundary, 10**6, 0, workers=-1)) == 10**6
fp.write_events(fp.first_passage(process, boundary, 500, 0, "paper"), "events.npz")
fp.check(fp.read_events("events.npz"))
print(*fp.__all__)
"""
    output = subprocess.check_output([sys.executable, "-c", script], text=True, cwd=tmp_path)
    assert output.split() == sorted(fp.__all__)


def test_a_generator_advances_and_global_state_is_untouched():
    rng, before = np.random.default_rng(0), np.random.get_state()[1].copy()  # noqa: NPY002
    first, second = (fp.first_passage(PROCESS, LINE, 5, rng) for _ in range(2))
    assert not (first.time == second.time).any()
    assert_same(first, fp.first_passage(PROCESS, LINE, 5, 0))
    assert (np.random.get_state()[1] == before).all()  # noqa: NPY002


@pytest.mark.parametrize("method", ["direct", "paper"])
def test_a_horizon_censors_with_the_conditioned_position(method):
    events = fp.first_passage(PROCESS, LINE, 8000, 5, method, horizon=1.1)
    assert_invariants(events)
    level, stopped = LINE(1.1), events.censored
    assert frequency_score(stopped, PROCESS.cdf(level, 1.1)) < LIMIT
    assert (events.time[stopped] == 1.1).all()

    def conditioned(x):
        return PROCESS.cdf(x, 1.1) / PROCESS.cdf(level, 1.1)

    assert ks_score(events.position[stopped], conditioned) < LIMIT
    assert ks_score(PROCESS.sample(1.1, 4000, rng=5), conditioned) > LIMIT


@pytest.mark.long
@pytest.mark.parametrize("block", range(8))
@pytest.mark.once
def test_two_thousand_random_scenarios_keep_every_invariant(block):
    for seed in range(250 * block, 250 * (block + 1)):
        process, boundary, horizon = random_scenario(seed)
        assert_invariants(fp.first_passage(process, boundary, 200, seed, horizon=horizon))


def test_work_counts_belong_to_events():
    assert fp.first_passage(PROCESS, LINE, 10, 0).work is None
    process = fp.TemperedStable(0.6, 1.0, 1.0)
    events = fp.first_passage(process, LINE, 40_000, 0, work=True)
    # Marks arrive at the rate λ = 1, and each takes one more step.
    marks = events.work["thinning steps"] - 1
    assert abs((marks - events.time).mean()) < LIMIT * (marks - events.time).std() / 200
    assert (events.work["beta acceptances"] == events.work["thinning steps"]).all()
    rate = events.work["beta acceptances"].sum() / events.work["beta proposals"].sum()
    assert rate == pytest.approx(math.gamma(1.6) * math.gamma(1.4), abs=0.006)
    heavy = fp.first_passage(
        fp.TemperedStable(0.55, q=1e9), fp.Linear(1, -1e-4), 2000, 0, work=True
    )
    assert 2 < heavy.work["leaps"].mean() < 8
    assert heavy.to_dataframe().shape == (2000, 11 + len(heavy.work))


@pytest.mark.parametrize("workers", [1, 2])
def test_progress_is_reported_and_a_call_can_be_interrupted(workers):
    seen = []
    fp.first_passage(PROCESS, LINE, 20_000, 0, workers=workers, progress=lambda *p: seen.append(p))
    assert seen == [(4096, 20_000), (16_384, 20_000), (20_000, 20_000)]

    def interrupt():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), fp.at_checkpoints(interrupt):
        fp.first_passage(fp.TemperedStable(0.5, q=1e3), 1.0, 10**5, 0, "paper", workers=workers)


def test_a_bar_is_shown_when_asked_for(capsys):
    fp.first_passage(PROCESS, LINE, 5000, 0, progress=True)
    assert "100%" in capsys.readouterr().err


def test_no_events_and_repr():
    assert len(fp.first_passage(PROCESS, 1, 0)) == 0
    text = repr(fp.first_passage(PROCESS, LINE, 1e3, 0))
    assert "1,000 first-passage events" in text
    assert "Linear(start=1.0, slope=-0.5)" in text


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"process": 0.5}, "process must be a TemperedStable"),
        ({"boundary": lambda t: 1}, "wrap a function in Curve"),
        ({"boundary": -1}, "level must be"),
        ({"boundary": 1e9}, r"q·b\(0\) must be at most 1e\+09"),
        ({"size": -1}, "size must be"),
        ({"size": 2.5}, "whole number"),
        ({"size": 10**12}, "summarize"),
        ({"rng": -1}, "rng must be"),
        ({"method": "grid"}, "method must be"),
        ({"method": "paper", "boundary": 1e8}, "Use method='direct'"),
        ({"horizon": 0}, "horizon must be above 0"),
        ({"horizon": math.nan}, "horizon"),
        ({"workers": 0}, "workers"),
        ({"executor": "tcp"}, "executor must be"),
        ({"progress": "yes"}, "progress must be"),
    ],
)
def test_refusals_name_the_argument(changes, words):
    with pytest.raises((ValueError, TypeError), match=words):
        fp.first_passage(**{"process": PROCESS, "boundary": LINE, "size": 10} | changes)


@pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS")
def test_refusals_come_before_any_allocation_under_a_memory_cap():
    script = """
import resource, firstpassage as fp
p = fp.TemperedStable(0.5)
fp.first_passage(p, 1.0)
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**29,) * 2)
for call in (lambda: fp.first_passage(p, 1.0, 10**7), lambda: p.sample(1.0, 10**8),
             lambda: fp.parse_boundary(b"0,1\\n" * 2_400_000)):
    try:
        call()
    except ValueError:
        print("refused")
"""
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert output.stdout.split() == ["refused"] * 3, output.stderr
