"""Servers that stop, lines that go dead, and the names under which a server is reached."""

import signal
import socket

import numpy as np
import pytest
from playwright.sync_api import expect

import firstpassage as fp
from firstpassage.files import settings_to_link
from firstpassage_widgets import BarrierOptions
from firstpassage_widgets.numerals import plus_minus
from tests.browser.driving import dashboard, eventually, press, says, settle, type_into, visit

pytestmark = pytest.mark.xdist_group("connection")


def expect_greyed(page, grey):
    expect(page.locator(".page")).to_have_css("filter", "grayscale(1)" if grey else "none")


def test_the_page_outlives_its_server_with_its_settings(tab):
    page, _ = tab
    view = BarrierOptions(strike=96.5, draws=500)
    view.wait()
    price = plus_minus(view.price.value[-1, 65], 1.96 * view.price.standard_error[-1, 65])
    with dashboard() as first:
        visit(page, f"{first.url}/?size=500&options.draws=500")
        type_into(page, "Stability", "0.37")
        press(page, "Barrier options")
        type_into(page, "Strike", "96.5")
        expect(page.locator(".fact").first).to_contain_text(price)
        eventually(page, lambda: "alpha=0.37" in page.url and "view=options" in page.url)
        expect_greyed(page, False)
    says(page, "The connection to the server is lost")
    expect_greyed(page, True)
    assert page.locator(".page").evaluate("(part) => part.inert"), "no setting without its result"
    with dashboard(port=first.port) as second:
        expect_greyed(page, False)
        expect(page.get_by_role("textbox", name="Strike")).to_have_value("96.5")
        expect(page.locator(".fact").first).to_contain_text(price)
        press(page, "Explore")
        expect(page.get_by_role("textbox", name="Stability α", exact=True)).to_have_value("0.37")
        assert len(second.log.splitlines()) == 1, second.log


@pytest.mark.skipif(not hasattr(signal, "SIGSTOP"), reason="needs a server that can be frozen")
def test_a_silent_server_is_noticed_and_waited_for(page, server):
    visit(page, f"{server.url}/?size=500")
    settle(page)
    page.evaluate("window.same = true")
    server.process.send_signal(signal.SIGSTOP)
    try:
        type_into(page, "Sample size", "1234")
        says(page, "The server is not answering")
        expect_greyed(page, True)
    finally:
        server.process.send_signal(signal.SIGCONT)
    expect_greyed(page, False)
    expect(page.locator("#size")).to_have_text("1,234")
    assert page.evaluate("window.same")


@pytest.mark.core
def test_a_line_that_dies_unannounced_is_replaced(page, server):
    page.clock.install()
    visit(page, f"{server.url}/?alpha=0.45&boundary=1&size=500")
    settle(page)
    page.evaluate("window.same = true; WebSocket.prototype.send = () => {}")
    type_into(page, "Stability", "0.9")
    page.clock.run_for(12_000)
    says(page, "The server is not answering")
    page.clock.run_for(20_000)
    page.wait_for_function("!window.same")
    says(page, "A change or an upload made as the connection failed may be missing")
    expect_greyed(page, False)
    expect(page.get_by_role("textbox", name="Stability")).to_have_value("0.45")


def test_a_failed_opening_is_tried_again_and_a_long_link_outlasts_it(tab, server):
    page, _ = tab
    t = np.linspace(0, 1.5, 3000)
    settings = fp.Settings(fp.TemperedStable(0.8), fp.PiecewiseLinear(t, np.cos(t)), size=500)
    # The first opening loses a script, and the second what it says of the link.
    page.route("**/panel.min.js*", lambda route: route.abort(), times=1)
    page.add_init_script(
        """const send = WebSocket.prototype.send
        WebSocket.prototype.send = function (text) {
          if (text.includes("packed:") && !sessionStorage.cut) {
            sessionStorage.cut = true
            window.cut = () => this.close(4000)
          }
          if (!window.cut) send.call(this, text)
        }"""
    )
    page.goto(link := f"{server.url}/{settings_to_link(settings)}")
    says(page, "Opening the link")
    expect(page.locator(".view")).to_have_css("filter", "grayscale(1)")
    page.wait_for_function("'cut' in window")
    page.wait_for_timeout(600)  # Time for the address to be overwritten, if it were to be.
    assert page.url == link
    page.evaluate("cut()")
    expect(page.locator("#mean")).to_have_text(f"{settings.draw().time.mean():.4g}")
    expect(page.locator(".view")).to_have_css("filter", "none")


def has_ipv6():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        return False
    return True


@pytest.mark.skipif(not has_ipv6(), reason="needs IPv6 on loopback")
def test_an_ipv6_address_and_a_name_in_capitals(tab):
    page, _ = tab
    with dashboard("--address", "::1", "--allow-origin", "Lab.localhost:{port}") as server:
        assert f"http://[::1]:{server.port}/" in server.log
        for host in ("[::1]", "lab.localhost"):
            visit(page, f"http://{host}:{server.port}/?view=learn")
            settle(page)
            expect(page.get_by_text("Opening firstpassage")).to_have_count(0)
        page.route_web_socket("**/ws", lambda line: line.close())
        page.goto(f"http://lab.localhost:{server.port}")
        says(page, "--allow-origin")
