"""One run's dealings with a Dask cluster. Dask itself is never imported."""

import logging
import math
import time
import uuid
from collections.abc import Callable
from functools import partial
from itertools import count
from typing import Any

_LOG = logging.getLogger("firstpassage")
# Seconds between two counts of the workers.
_RECOUNT = 1.0


class ClusterRun:
    """Submits tasks for one function, which holds the boundary and so is sent only once."""

    def __init__(self, client: Any, function: Callable[[Any], Any]) -> None:
        self._client = client
        # Dask would give two equal keys one future, and cancelling one would cancel both.
        self._name = f"firstpassage-{uuid.uuid4().hex}"
        self._numbers = count()
        # Scattered data would need a worker now, and die with it. A task can be done again.
        self._function = client.submit(partial(_same, function), key=f"request-{self._name}")
        self._threads, self._counted = -1, -math.inf

    def submit(self, task: object) -> Any:
        """The future of one task."""
        # Many keys of one name are spread over all workers, not left to the one with the function.
        key = self._name, next(self._numbers)
        return self._client.submit(_call, self._function, task, key=key)

    def window(self) -> int:
        """How many tasks to keep under way, as workers come and go. It says when there is none."""
        if time.monotonic() - self._counted >= _RECOUNT:
            before, self._threads = self._threads, sum(self._client.nthreads().values())
            self._counted = time.monotonic()
            if before and not self._threads:
                _LOG.warning(
                    "the cluster has no worker, so the run waits for one; start it with: "
                    "dask worker %s",
                    self._client.scheduler.address,
                )
        return max(4 * self._threads, 8)


def _same(value: object) -> object:
    return value


def _call(function: Callable[[Any], Any], task: object) -> object:
    return function(task)
