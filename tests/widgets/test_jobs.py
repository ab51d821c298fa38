import asyncio
import re
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import firstpassage as fp
from firstpassage._numerics.cached import cached_property
from firstpassage._numerics.checkpoint import checkpoint
from firstpassage_widgets import Explore
from firstpassage_widgets.runtime import jobs
from firstpassage_widgets.runtime.jobs import Job
from firstpassage_widgets.runtime.scheduler import SCHEDULER


def endless(started):
    started.set()
    while True:
        checkpoint()
    yield


async def until(condition):
    async with asyncio.timeout(120):
        while not condition():
            await asyncio.sleep(0.01)


def in_a_loop(test):
    """Run a coroutine in a thread of its own, as Playwright may own this thread's loop."""
    with ThreadPoolExecutor(1) as pool:
        pool.submit(asyncio.run, test()).result()


def test_a_short_job_gets_past_endless_ones_which_end_when_cancelled():
    started, results = [threading.Event() for _ in range(4)], []
    heavy = [Job(endless(event), results.append) for event in started]
    assert all(event.wait(60) for event in started)
    Job(iter([partial(results.append, "short")]), results.append).wait()
    assert results == ["short"]
    # A job that gives way is out of the queue for a moment.
    in_a_loop(lambda: until(lambda: len(SCHEDULER) >= 4))
    for job in heavy:
        job.cancel()
    in_a_loop(lambda: until(lambda: not len(SCHEDULER)))


def test_no_job_computes_without_bound(monkeypatch):
    monkeypatch.setattr(jobs, "MOST_SECONDS", 0.05)
    errors = []
    Job(endless(threading.Event()), errors.append).wait()
    assert errors == ["Stopped after 0.05 s of computing."]


def test_a_result_that_is_ready_but_stale_is_not_drawn():
    drawn, ready = [], threading.Event()

    def work():
        yield partial(drawn.append, "stale")
        ready.set()

    async def test():
        job = Job(work(), drawn.append)
        ready.wait()
        job.cancel()
        await asyncio.sleep(0.05)

    in_a_loop(test)
    assert drawn == []


def test_a_newer_setting_replaces_an_older_one_and_work_is_off_the_loop(monkeypatch):
    # On a slow machine the time budget would cut the sample short.
    monkeypatch.setattr(fp, "estimate_seconds", lambda *_: 0.0)

    async def test():
        view, sizes = Explore(size=10**6), []
        view.scenario.param.watch(lambda _: sizes.append(view.summary), "drawn")
        assert view.summary is None
        for alpha in (0.2, 0.3, 0.4):
            view.scenario.alpha = alpha
        await until(lambda: not view.busy)
        assert {summary.process.alpha for summary in sizes} == {0.4}
        assert (sizes[0].size, sizes[-1].size) == (4096, 10**6)

    in_a_loop(test)


def test_a_slow_result_takes_the_old_picture_away():
    async def test():
        view = Explore(size=100)
        await until(lambda: not view.busy)
        bars = view.figures["time"].renderers[0].data_source
        assert len(bars.data["all"])
        view._sample = lambda *_: endless(threading.Event())
        view.scenario.alpha = 0.3
        await until(lambda: not len(bars.data["all"]))
        assert "<progress" in view.status.object
        view.stop()

    in_a_loop(test)


def test_a_job_that_waits_inside_a_cached_property_holds_no_other_up():
    """With Python 3.11's own, two visitors who asked for a lattice stopped the whole server."""

    class Law:
        def __init__(self, compute):
            self.compute = compute

        @cached_property
        def solution(self):
            return self.compute()

    started, solved = threading.Event(), []

    def work(compute):
        solved.append(Law(compute).solution)
        yield lambda: None

    first = Job(work(lambda: next(endless(started))), print)
    assert started.wait(60)
    second = Job(work(lambda: 1), print)
    second.wait(time.monotonic() + 60)
    first.cancel()
    assert solved == [1]


def test_the_library_uses_no_cached_property_with_a_lock():
    sources = Path(fp.__file__).parent.rglob("*.py")
    locking = re.compile(r"^from functools import .*cached_property", re.MULTILINE)
    assert not [path.name for path in sources if locking.search(path.read_text("utf-8"))]
