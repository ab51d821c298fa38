"""Each private hook of ``runtime/hooks.py`` still does its job, and the page does without it.

``CATCH_UP`` is tested by the large plot, in ``test_plots.py``.
``hold_updates`` and ``SeesDocuments`` are tested by Run All, in ``test_jupyterlab.py``.
"""

import subprocess
import sys
from types import SimpleNamespace
from unittest.mock import Mock

import holoviews as hv
import panel as pn
import psutil
import pytest
from bokeh.document import Document
from bokeh.server.connection import ServerConnection
from playwright.sync_api import expect

from firstpassage_widgets.controls.stepper import Stepper
from firstpassage_widgets.runtime import hooks
from tests.browser.driving import (
    ROOT,
    Server,
    at_rest,
    eventually,
    panel_serve,
    press,
    says,
    settle,
    type_into,
    visit,
)

pytestmark = pytest.mark.xdist_group("hooks")


def test_a_control_s_messages_are_hurried(monkeypatch):
    document, delays = Document(), []
    model = Stepper("steps", print).get_root(document)
    document.add_root(model)
    monkeypatch.setattr(Document, "session_context", SimpleNamespace(session=None))
    monkeypatch.setattr(document, "add_timeout_callback", lambda _, delay: delays.append(delay))
    model.data.entry = {"text": "1"}
    assert delays == [1]


def test_a_connection_that_lost_its_session_is_no_fault():
    connection = ServerConnection.__new__(ServerConnection)
    connection._session = Mock()
    connection.detach_session()
    with pytest.raises(AssertionError) as closed:
        connection.session.notify_connection_lost()
    with pytest.raises(AssertionError) as other:
        Mock().assert_called()
    assert hooks.says_tab_closed(closed.value)
    assert not hooks.says_tab_closed(other.value)
    assert not hooks.says_tab_closed(None)


@pytest.mark.core
def test_the_hooks_in_the_browser(page, server):
    visit(page, f"{server.url}/?size=500")
    settle(page)
    at_rest(page)
    plot = "Bokeh.documents[0].get_model_by_name('Gap')"
    assert page.evaluate(f"typeof {hooks.BUILD_VIEW}") == "function"
    assert page.evaluate(f"({hooks.FRAME})({plot}).x_scale.invert(100)") < 0
    overlay = f"({hooks.OVERLAY})(Bokeh.index.find_one({plot}))"
    axes = "[null, {span: [1, 100], warp: [Math.log10, (u) => 10 ** u]}]"
    half_way = page.evaluate(
        f"""() => {{
          const lay = {overlay}, frame = ({hooks.FRAME})({plot})
          lay({axes})
          const value = frame.y_scale.invert(frame.bbox.vcenter)
          lay([null, null])
          return value
        }}"""
    )
    assert half_way == pytest.approx(10)
    lookups = page.evaluate(
        f"""() => {{
          let count = 0
          const real = CSSStyleDeclaration.prototype.getPropertyValue
          CSSStyleDeclaration.prototype.getPropertyValue = function (name) {{
            count += name.startsWith("--bk-")
            return real.call(this, name)
          }}
          const view = Bokeh.index.find_one({plot})
          return new Promise((resolve) => {{
            view.repainted.connect(() => resolve(count))
            view.request_repaint()
          }})
        }}"""
    )
    assert lookups == 0


def test_a_session_that_began_in_another_process_stays_local():
    script = (
        "import sys; from bokeh.client import pull_session; import firstpassage_widgets.dashboard;"
        "print(*[getattr(m, 'url', '') for m in pull_session(url=sys.argv[1]).document.models])"
    )
    with panel_serve("app.py", cwd=ROOT) as server:
        urls = subprocess.check_output(
            [sys.executable, "-c", script, f"{server.url}/app"], text=True
        )
    assert ".css" in urls
    assert "//" not in urls


def test_a_loaded_extension_is_known_to_be():
    assert all(isinstance(extension._loaded, bool) for extension in (pn.extension, hv.extension))
    script = (
        "import panel as pn; from firstpassage_widgets.runtime.hooks import is_loaded;"
        "print(is_loaded(pn.extension)); pn.extension(); print(is_loaded(pn.extension))"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).split() == [b"False", b"True"]


# Its reader never ends, and its sessions never expire, so only the closed tab can stop the work.
ENDLESS = """
import functools, sys
import panel as pn
import firstpassage as fp
from firstpassage._numerics.checkpoint import checkpoint
from firstpassage_widgets import server
from firstpassage_widgets.runtime import jobs

def endless(*_, **__):
    print("reading", flush=True)
    try:
        while True:
            checkpoint()
    except TimeoutError as error:
        print(error, flush=True)
        raise

import firstpassage.files
fp.files.parse_boundary_table = endless
pn.serve = functools.partial(pn.serve, unused_session_lifetime_milliseconds=10**9)
server.serve(int(sys.argv[1]), show=False)
"""


def test_reading_a_file_lets_others_by_and_ends_when_its_tab_closes(page):
    with Server(sys.executable, "-c", ENDLESS, "{port}", "--no-show") as server:
        reader = page.context.new_page()
        visit(reader, f"{server.url}/?size=500")
        press(reader, "Table and import")
        reader.get_by_label("Load a CSV").set_input_files(ROOT / "assets/boundaries/cliff.txt")
        eventually(page, lambda: "reading" in server.log)
        visit(page, f"{server.url}/?size=500")
        settle(page)
        reader.close()
        eventually(page, lambda: "the connection was lost" in server.log)
        process = psutil.Process(server.process.pid)
        eventually(page, lambda: process.cpu_percent(0.2) < 50)


UNHOOKED = """
import sys
from firstpassage_widgets.runtime import hooks
hooks.hurry = hooks.keep_stylesheets_local = lambda _: None
hooks.is_connected = lambda _: True
hooks.SKIP_CSS_LOOKUPS = hooks.SKIP_CSS_LOOKUPS.replace("core/", "gone/")
hooks.FRAME = hooks.FRAME.replace(".frame", ".gone")
hooks.OVERLAY = hooks.OVERLAY.replace("models/", "gone/")
hooks.BUILD_VIEW = hooks.BUILD_VIEW.replace("core/", "gone/")
from firstpassage_widgets import server
server.serve(int(sys.argv[1]), show=False)
"""


def test_the_page_works_with_no_hook(page):
    with Server(sys.executable, "-c", UNHOOKED, "{port}", "--no-show") as server:
        visit(page, f"{server.url}/?size=1000")
        page.locator(".bk-Figure").first.click()
        press(page, "Open large: Gap")
        expect(page.get_by_role("dialog").get_by_role("img")).to_be_visible()
        expect(page.get_by_role("button", name="Zoom in")).to_have_count(0)
        press(page, "Close")
        type_into(page, "Sample size", "500")
        expect(page.locator("#size")).to_have_text("500")
        press(page, "Share and files")
        says(page, "Save PNG")
        page.close()
