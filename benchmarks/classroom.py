"""Thirty visitors on one server: latency, and whether work and memory end when they leave."""

import asyncio
import statistics
import time

import psutil

from tests.browser.driving import dashboard
from tests.browser.visitors import HEAVY, hold_class


def main() -> None:
    with dashboard() as server:
        process = psutil.Process(server.process.pid)

        def megabytes() -> str:
            return f"{process.memory_info().rss / 1e6:.0f} MB"

        print(f"server at rest: {megabytes()}")
        for name, heavy in (("30 visitors", ()), ("30 visitors and 3 heavy requests", HEAVY)):
            peak: list[str] = []
            latencies = asyncio.run(
                hold_class(server.url, 30, 10, heavy, at_peak=lambda p=peak: p.append(megabytes()))
            )
            median, tail = statistics.median(latencies), statistics.quantiles(latencies, n=20)[-1]
            time.sleep(1)
            busy = process.cpu_percent(1.0)
            time.sleep(30)
            print(
                f"{name}: median {1e3 * median:.0f} ms, 95% {1e3 * tail:.0f} ms; "
                f"{peak[0]} in class; {busy:.0f}% CPU 1 s after it, and {megabytes()} 30 s after"
            )
        print(f"errors logged: {len(server.log.splitlines()) - 1}")


if __name__ == "__main__":
    main()
