"""Our widgets inside someone else's Panel app."""

import pytest
from playwright.sync_api import expect

from tests.browser.driving import (
    ROOT,
    at_rest,
    column,
    eventually,
    expect_no_faults,
    panel_serve,
    press,
    says,
    settle,
    type_into,
    visit,
)

pytestmark = pytest.mark.xdist_group("guest")
HOST = """
import gc, logging, threading
from concurrent.futures import ThreadPoolExecutor
import panel as pn

def state():
    filters = [logging.getLogger(name).filters for name in ("asyncio", "bokeh.server.views.ws")]
    return repr((gc.get_threshold(), gc.get_freeze_count(), filters, pn.config.param.values()))

before = pn.state.cache.setdefault("before", state())
from firstpassage_widgets import Dashboard, Scenario

with ThreadPoolExecutor(1) as pool:
    dashboard = pool.submit(Dashboard, Scenario(size=2000)).result()
change = pn.widgets.Button(label="From a thread")
update = {"size": 3000, "boundary": 2.0}
change.on_click(lambda _: threading.Thread(target=dashboard.scenario.update, kwargs=update).start())
words = "Process unchanged" if state() == before else state()
pn.Column(words, change, dashboard, width=700).servable(title="The host")
"""


@pytest.mark.parametrize("flags", [(), ("--num-threads=2",)], ids=["plain", "thread pool"])
def test_a_guest_works_from_any_thread_and_changes_nothing_around_it(flags, tab, tmp_path):
    page, complaints = tab
    (tmp_path / "host.py").write_text(HOST)
    with panel_serve(tmp_path / "host.py", ROOT / "app.py", *flags) as server:
        visit(page.context.new_page(), f"{server.url}/app?view=learn")
        visit(page, address := f"{server.url}/host?alpha=7&room=2")
        says(page, "Process unchanged")
        press(page, "From a thread")
        expect(page.locator("#size")).to_have_text("3,000")
        eventually(page, lambda: column(page, "knots", "b") == [2])
        press(page, "Undo")
        eventually(page, lambda: len(column(page, "knots", "b")) == 4)
        type_into(page, "Sample size", "4000")
        expect(page.locator("#size")).to_have_text("4,000")
        settle(page)
        at_rest(page)
        expect_no_faults(page)
        assert page.locator(".page").bounding_box()["width"] == 700
        page.get_by_label("View", exact=True).select_option("Check")
        says(page, "Passed")
        assert (page.url, page.title()) == (address, "The host")
        lookup = "Bokeh.require('core/visuals/visual').VisualProperties.prototype._get_css_value"
        assert "getComputedStyle" in page.evaluate(f"String({lookup})")
        assert complaints == []
        assert "Traceback" not in server.log
        page.evaluate("window.same = true")
    says(page, "Reload the page when it is back")
    assert page.evaluate("window.same")
