"""Light visitors that speak Bokeh's protocol, so that many fit on one machine with the server."""

import asyncio
import json
import re
import time
import uuid
from contextlib import AsyncExitStack

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

import firstpassage as fp
from firstpassage.files import settings_to_link
from firstpassage_widgets.presets import OPENING

#: Links that ask for as much work as the dashboard allows.
HEAVY = [
    "?alpha=0.55&q=25&boundary=1&size=1000000&method=paper",
    "?view=running-time",
    "?alpha=0.001&theta=1e9&q=1e9&boundary=linear:1,-0.001&size=1e15",
]


class Visitor:
    """One open tab. ``texts`` gathers every message that the server sends it."""

    def __init__(self, url):
        self.url, self.texts, self._news = url, [], asyncio.Event()

    async def __aenter__(self):
        page = await AsyncHTTPClient(force_instance=True).fetch(self.url, request_timeout=300)
        token = re.search(r'"token":"([^"]+)"', page.body.decode())[1]
        address = HTTPRequest(
            "ws" + self.url[4:].split("/?")[0] + "/ws", request_timeout=300, connect_timeout=300
        )
        self._socket = await websocket_connect(
            address, subprotocols=["bokeh", token], on_message_callback=self._hear
        )
        await self.hears("ACK")
        self._send("PULL-DOC-REQ", {})
        self.document = await self.hears('"roots"')
        ready = {"type": "event", "name": "document_ready", "values": {"type": "map"}}
        self._send(
            "PATCH-DOC",
            {"events": [{"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": ready}]},
        )
        return self

    async def __aexit__(self, *_):
        self._socket.close()

    def _hear(self, message):
        if isinstance(message, str):
            self.texts.append(message)
            self._news.set()

    def _send(self, kind, content):
        for part in ({"msgid": uuid.uuid4().hex, "msgtype": kind}, {}, content):
            self._socket.write_message(json.dumps(part))

    async def hears(self, words, since=0, otherwise=()):
        """The first message with these words, or with any of the others."""
        async with asyncio.timeout(180):
            while True:
                for text in self.texts[since:]:
                    if any(each in text for each in (words, *otherwise)):
                        return text
                since = len(self.texts)
                self._news.clear()
                await self._news.wait()

    def _enter(self, words, **entry):
        """Act on the control that shows these words."""
        control = re.findall(r'"id":"([\w-]+)"', self.document.split(words)[0])[-1]
        new = {"type": "map", "entries": list(entry.items())}
        change = {"kind": "ModelChanged", "model": {"id": control}, "attr": "entry", "new": new}
        self._send("PATCH-DOC", {"events": [change]})

    def ping(self):
        """Ask whether the server is there, as a page in use does every few seconds."""
        self._enter('["answer",', ping=time.time(), copy="")

    async def slide(self, alpha, expected):
        """Move the slider for α. Returns the seconds until an expected mean time is reported."""
        begin, since = time.perf_counter(), len(self.texts)
        self._enter("Stability", text=str(alpha), at=time.time())
        first, *later = (f"&gt;{mean}&lt;" for mean in expected)
        await self.hears(first, since, later)
        return time.perf_counter() - begin


async def hold_class(url, count, moves, heavy=(), pause=1.0, at_peak=lambda: None):
    """Let visitors slide at once, each on a seed of its own. Returns every latency.

    Each waits for the numbers of its own scenario, and so would never finish on another's.
    """
    alphas = [round(0.3 + 0.05 * (move % 10), 2) + 0.01 for move in range(moves)]

    def means_of(alpha, seed):
        """Of the first batch, and of all: a busy server may send only the later result."""
        process = fp.TemperedStable(alpha, OPENING.process.theta, OPENING.process.q)
        samples = (fp.first_passage(process, OPENING.boundary, n, seed) for n in (4096, 100_000))
        return [f"{events.time.mean():.4g}" for events in samples]

    means = [[means_of(alpha, seed) for alpha in alphas] for seed in range(count)]
    seated, latencies = asyncio.Barrier(count + 1), []

    async def student(seed):
        link = settings_to_link(fp.Settings(OPENING.process, OPENING.boundary, seed=seed))
        async with Visitor(f"{url}/{link}") as visitor:
            await seated.wait()
            await seated.wait()
            await asyncio.sleep(pause * seed / count)
            for move, (alpha, mean) in enumerate(zip(alphas, means[seed], strict=True)):
                latencies.append(await visitor.slide(alpha, mean))
                if move % 2:
                    visitor.ping()
                await asyncio.sleep(pause)
            await seated.wait()
            seeds = set(re.findall(r"&seed=(\d+)", "".join(visitor.texts)))
            assert seeds == {str(seed)}

    async def teacher():
        async with AsyncExitStack() as tabs:
            await seated.wait()
            for link in heavy:
                await tabs.enter_async_context(Visitor(f"{url}/{link}"))
            await seated.wait()
            await seated.wait()
            at_peak()

    await asyncio.gather(teacher(), *map(student, range(count)))
    return latencies
