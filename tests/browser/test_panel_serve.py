import subprocess
import sys

import pytest

from tests.browser.driving import ROOT, Server, number, settle

pytestmark = pytest.mark.xdist_group("panel serve")
COMMAND = (
    *(sys.executable, "-m", "panel", "serve", "app.py", "--port={port}", "--address=127.0.0.1"),
    "--allow-websocket-origin=127.0.0.1:{port}",
)


def test_panel_serves_the_app_without_outside_requests(page):
    with Server(*COMMAND, cwd=ROOT) as server:
        page.goto(f"{server.url}/app?alpha=0.5&boundary=linear:1,-1")
        settle(page)
        assert number(page, "creep") == pytest.approx(42.76, abs=0.7)
        page.close()


def test_the_documented_login(tab):
    page, complaints = tab
    with Server(
        *COMMAND, "--basic-auth=a password", f"--cookie-secret={'x' * 32}", cwd=ROOT
    ) as server:
        page.goto(f"{server.url}/app")
        page.locator("input[name=username]").fill("student")
        page.locator("input[name=password]").fill("a password")
        complaints.clear()  # Panel's login page asks for its logo.
        page.keyboard.press("Enter")
        settle(page)
        assert complaints == []


def test_a_session_that_began_in_another_process_stays_local():
    script = (
        "import sys; from bokeh.client import pull_session; import firstpassage_widgets.dashboard;"
        "print(*[getattr(m, 'url', '') for m in pull_session(url=sys.argv[1]).document.models])"
    )
    with Server(*COMMAND, cwd=ROOT) as server:
        urls = subprocess.check_output(
            [sys.executable, "-c", script, f"{server.url}/app"], text=True
        )
    assert ".css" in urls
    assert "//" not in urls
