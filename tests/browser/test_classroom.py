import asyncio
from concurrent.futures import ThreadPoolExecutor

import psutil

from tests.browser.visitors import HEAVY, hold_class


def test_a_class_beside_the_heaviest_requests(server):
    # In a thread, as Playwright may own this thread's loop.
    with ThreadPoolExecutor(1) as pool:
        latencies = pool.submit(asyncio.run, hold_class(server.url, 8, 3, HEAVY, 0.1)).result()
    assert len(latencies) == 24
    process = psutil.Process(server.process.pid)
    assert {c.laddr.ip for c in process.net_connections() if c.status == "LISTEN"} == {"127.0.0.1"}
