"""Sharing the processor fairly among all the jobs of all visitors.

Only a few jobs compute at a time, in order of when they are due. A new job is due at once. After
each slice of work it is due later, the more it has used, and it gives way at the library's
checkpoints. So a first batch never waits for someone's long run, and no run starves.
"""

import threading
import time

import firstpassage as fp

_SLICE = 0.1
# A job that has used t seconds lets newer ones pass for 10·t seconds, up to this many.
_MOST_PATIENCE = 5.0


class Ticket:
    """One job's place in the queue."""

    def __init__(self) -> None:
        self.turn = threading.Event()
        self.used = self.counted = 0.0
        self.due = time.monotonic()

    def charge(self, seconds: float) -> None:
        """Count time against the job, which sends it back in the queue."""
        self.used += seconds
        self.due = time.monotonic() + min(10 * self.used, _MOST_PATIENCE)


class Scheduler:
    """A fixed number of slots, given to the waiting jobs that are due first."""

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
        # The job has its thread to itself, so the thread's clock is the job's.
        if (unpaid := time.thread_time() - ticket.counted) > _SLICE:
            ticket.counted += unpaid
            ticket.charge(unpaid)
        with self._lock:
            behind = any(other.due < ticket.due for other in self._waiting)
        if behind:
            self.leave(ticket)
            self.enter(ticket, cancelled)

    def _hand_out(self) -> None:
        while self._free and self._waiting:
            ticket = min(self._waiting, key=lambda waiting: waiting.due)
            self._waiting.remove(ticket)
            self._running.add(ticket)
            self._free -= 1
            ticket.turn.set()


# One core is left to the event loop. More than two threads would only fight over the interpreter.
SCHEDULER = Scheduler(min(max(fp.usable_cores() - 1, 1), 2))
