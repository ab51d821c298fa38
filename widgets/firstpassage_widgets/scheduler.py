"""Sharing the processor fairly among all the jobs of all visitors.

Only a few jobs compute at a time. At each of the library's checkpoints a job gives way to any
that has used clearly less time, so a first batch never waits for someone else's long run.
"""

import itertools
import math
import os
import threading
import time

# Jobs within one doubling of this many seconds run in order of arrival.
_QUANTUM = 0.06


class Ticket:
    """One job's place in the queue."""

    _numbers = itertools.count()

    def __init__(self) -> None:
        self.number, self.used = next(self._numbers), 0.0
        self.turn = threading.Event()
        self.since = 0.0

    @property
    def rank(self) -> tuple[int, int]:
        return int(math.log2(1 + self.used / _QUANTUM)), self.number


class Scheduler:
    """A fixed number of slots, given to the waiting jobs that have computed least."""

    def __init__(self, slots: int) -> None:
        self._lock = threading.Lock()
        self._free = slots
        self._waiting: list[Ticket] = []
        self._running: set[Ticket] = set()

    def __len__(self) -> int:
        """The number of jobs that are computing or waiting to."""
        with self._lock:
            return len(self._waiting) + len(self._running)

    def enter(self, ticket: Ticket, cancelled: threading.Event) -> None:
        """Wait for a slot, or until the job is cancelled and `wake` is called."""
        with self._lock:
            if cancelled.is_set():
                return
            ticket.turn.clear()
            self._waiting.append(ticket)
            self._hand_out()
        ticket.turn.wait()
        ticket.since = time.thread_time()

    def leave(self, ticket: Ticket) -> None:
        """Give the slot back, if the job holds one."""
        with self._lock:
            if ticket in self._running:
                self._running.remove(ticket)
                self._free += 1
                self._hand_out()

    def wake(self, ticket: Ticket) -> None:
        """Let a cancelled job out of the queue."""
        with self._lock:
            if ticket in self._waiting:
                self._waiting.remove(ticket)
                ticket.turn.set()

    def give_way(self, ticket: Ticket, cancelled: threading.Event) -> None:
        """Charge the job for its time, and let any job that is ahead of it run."""
        now = time.thread_time()
        if now - ticket.since < 0.003:
            return
        ticket.used, ticket.since = ticket.used + now - ticket.since, now
        with self._lock:
            behind = any(other.rank < ticket.rank for other in self._waiting)
        if behind:
            self.leave(ticket)
            self.enter(ticket, cancelled)

    def _hand_out(self) -> None:
        while self._free and self._waiting:
            ticket = min(self._waiting, key=lambda waiting: waiting.rank)
            self._waiting.remove(ticket)
            self._running.add(ticket)
            self._free -= 1
            ticket.turn.set()


# One core is left to the event loop. More than two threads would only fight over the interpreter.
SCHEDULER = Scheduler(min(max((os.cpu_count() or 2) - 1, 1), 2))
