"""Starting a server and a browser, and acting on the page. The benchmarks use this too."""

import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect, sync_playwright

import firstpassage as fp
from firstpassage.files import settings_from_link

ROOT = Path(__file__).parents[2]
PATIENCE = 120_000
expect.set_options(timeout=PATIENCE)
SCREENS = {
    "phone": {"width": 375, "height": 667},
    "notebook cell": {"width": 700, "height": 800},
    "tablet": {"width": 768, "height": 1024},
    "laptop": {"width": 1280, "height": 720},
    "projector": {"width": 1920, "height": 1080},
}
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def fetch(url):
    with build_opener(ProxyHandler({})).open(url, timeout=PATIENCE / 1000) as response:
        return response.read().decode()


class Server:
    """A server process on loopback. ``{port}`` in the command stands for a free port."""

    def __init__(self, *command, port=None, **options):
        self.port = port or free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self._log = tempfile.NamedTemporaryFile()  # noqa: SIM115
        words = [str(word).replace("{port}", str(self.port)) for word in command]
        self.process = subprocess.Popen(words, stdout=self._log, stderr=self._log, **options)

    @property
    def log(self):
        return Path(self._log.name).read_text()

    def __enter__(self):
        for _ in range(1800):
            assert self.process.poll() is None, self.log
            # The command tries the port briefly, before it listens for good.
            if "firstpassage is at" in self.log:
                return self
            if "--no-show" not in self.process.args:
                with suppress(OSError), socket.create_connection(("127.0.0.1", self.port)):
                    return self
            time.sleep(0.1)
        self.__exit__()
        raise TimeoutError("the server did not start")

    def __exit__(self, *_):
        self.process.terminate()
        try:
            self.process.wait(20)
        except subprocess.TimeoutExpired:
            self.process.kill()
        self._log.close()


def dashboard(*flags, **options):
    command = sys.executable, "-m", "firstpassage_widgets", "--port", "{port}", "--no-show"
    return Server(*command, *flags, **options)


def panel_serve(*words, **options):
    command = sys.executable, "-m", "panel", "serve", "--port={port}", "--address=127.0.0.1"
    return Server(*command, "--allow-websocket-origin=127.0.0.1:{port}", *words, **options)


@contextmanager
def chromium():
    """A Chromium on PATH, or else the one that ``make test`` installs. The shell is lightest."""
    names = "chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"
    found = filter(None, map(shutil.which, names))
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=next(found, None), args=_QUIET)
        yield browser
        browser.close()


def settle(page):
    """Wait until the view has finished its work.

    Just after an action it may not have begun, and still show the old result as finished. So first
    wait for something that only the new result shows, or act inside `recomputing`.
    """
    expect(page.locator("[data-state=done]").first).to_be_attached()
    expect(page.locator("[data-state=working]")).to_have_count(0)


@contextmanager
def recomputing(page):
    """Surround one action that starts new work, and wait until that has finished."""
    settle(page)
    page.locator("[data-state]").evaluate_all("(all) => all.forEach((x) => x.dataset.state = '')")
    yield
    settle(page)


_AT_REST = """async () => {
  const plots = () => [...Bokeh.index.all_views()].filter((view) => view.frame && view.el.offsetWidth)
  const places = () => JSON.stringify(plots().map((view) => view.el.getBoundingClientRect()))
  const before = places()
  for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame)
  return places() == before && plots().every((view) => view.has_finished() && view.el.role == "img"
    && Math.abs(view.bbox.width - view.el.getBoundingClientRect().width) < 1)
}"""  # noqa: E501


def at_rest(page):
    """Wait until the plots are painted, have stopped moving, and listen to the pointer."""
    eventually(page, lambda: page.evaluate(_AT_REST))


def expect_no_faults(page, part=None):
    """The page, or a part of it, comes to have no cut or overprinted text."""

    def faults():
        return (part or page.locator("body")).evaluate("(part) => inspectText(part).faults")

    with suppress(AssertionError):
        return eventually(page, lambda: faults() == [])
    assert faults() == []


def serious_findings(page):
    """What axe holds against the page. Describing all that passes would take it far longer."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    return page.evaluate(
        """async () => (await axe.run({resultTypes: ["violations"]})).violations
          .filter(({impact}) => ["serious", "critical"].includes(impact))
          .flatMap(({id, nodes}) => nodes.map(({html}) => [id, html.slice(0, 150)]))"""
    )


def expect_no_scrolling(page):
    at_rest(page)
    page.wait_for_function("document.documentElement.scrollHeight == innerHeight")


def expect_numbers(page, process, boundary, size=100_000):
    """Explore comes to show just what the library draws, and finishes."""
    events = fp.first_passage(process, boundary, size, rng=0)
    expect(page.locator("#mean")).to_have_text(f"{events.time.mean():.4g}")
    expect(page.locator("#size")).to_have_text(f"{size:,}")
    settle(page)
    assert abs(number(page, "creep") - 100 * events.crept.mean()) <= 0.006


def type_into(page, label, text):
    box = page.get_by_role("textbox", name=label).first
    box.fill(text)
    box.press("Enter")


def number(page, name):
    return float(re.sub("[%,]", "", page.locator(f"#{name}").first.text_content()))


_MODEL = "Bokeh.documents.map((d) => [...d.all_models].find((m) => m.name == %r)).find(Boolean)"


def column(page, renderer, name):
    """One column of the data that a named renderer draws."""
    return page.evaluate(f"Array.from({_MODEL % renderer}.data_source.data[{name!r}])")


def pixel(page, t, level, plot="Boundary and exact paths"):
    """Where a point of the boundary editor, or another plot, is on the screen once laid out."""
    editor = f"Bokeh.index.find_one({_MODEL % plot})"
    page.wait_for_function(f"{editor}?.frame.bbox.width > 100")
    at_rest(page)
    return page.evaluate(
        f"""([t, level]) => {{
          const view = {editor}
          const {{left, top}} = view.el.getBoundingClientRect()
          return [left + view.frame.x_scale.compute(t), top + view.frame.y_scale.compute(level)]
        }}""",
        [t, level],
    )


def knots(page):
    data = f"{_MODEL % 'knots'}.data_source.data"
    return fp.PiecewiseLinear(*page.evaluate(f"[{data}.t, {data}.b]"))


def expect_boundary(page, boundary):
    """Both the page and the server, which writes the address, come to hold this boundary."""
    eventually(page, lambda: settings_from_link(page.url).boundary == boundary == knots(page))


def says(page, words):
    expect(page.get_by_text(words).first).to_be_visible()


def press(page, label):
    page.get_by_role("button", name=label, exact=True).click()


def drag(page, start, end):
    first, last = pixel(page, *start), pixel(page, *end)
    page.mouse.move(*first)
    page.mouse.down()
    page.mouse.move(*last, steps=12)
    page.mouse.up()


class Finger:
    def __init__(self, page):
        self.page, self.wire = page, page.context.new_cdp_session(page)

    def send(self, kind, *point, **more):
        points = [{"x": point[0], "y": point[1]}] if point else []
        self.wire.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points} | more)

    def swipe(self, start, end, ending="touchEnd", pause=0):
        self.send("touchStart", *start)
        self.page.wait_for_timeout(pause)
        for step in range(1, 9):
            self.send("touchMove", *(a + (b - a) * step / 8 for a, b in zip(start, end)))  # noqa: B905
        self.page.wait_for_timeout(150)  # So that a scroll does not glide on.
        if ending:
            self.send(ending)

    def tap(self, point, times=1):
        # With times of their own, a slow machine cannot part a double tap.
        now = self.page.evaluate("Date.now() / 1000")
        for tap in range(times):
            self.send("touchStart", *point, timestamp=now + 0.2 * tap)
            self.send("touchEnd", timestamp=now + 0.2 * tap + 0.05)


def visit(page, url):
    """Open a page, and wait until it is drawn and listening."""
    page.goto(url)
    page.wait_for_function("window.Bokeh?.documents[0]?.is_idle")


def eventually(page, condition):
    """Wait for something that the page does not announce."""
    deadline = time.monotonic() + PATIENCE / 1000
    while time.monotonic() < deadline:
        if condition():
            return
        page.wait_for_timeout(100)
    assert condition()


def download(page, label):
    with page.expect_download() as waiting:
        page.get_by_role("button", name=label).click()
    return Path(waiting.value.path())
