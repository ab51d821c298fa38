import pytest

from tests.browser.driving import ROOT, number, panel_serve, settle

pytestmark = pytest.mark.xdist_group("panel serve")


def test_panel_serves_the_app_without_outside_requests(page):
    with panel_serve("app.py", cwd=ROOT) as server:
        page.goto(f"{server.url}/app?alpha=0.5&boundary=linear:1,-1")
        settle(page)
        assert number(page, "creep") == pytest.approx(42.76, abs=0.7)
        page.close()


def test_the_documented_login(tab):
    page, complaints = tab
    with panel_serve(
        "app.py", "--basic-auth=a password", f"--cookie-secret={'x' * 32}", cwd=ROOT
    ) as server:
        page.goto(f"{server.url}/app")
        page.locator("input[name=username]").fill("student")
        page.locator("input[name=password]").fill("a password")
        complaints.clear()  # Panel's login page asks for its logo.
        page.keyboard.press("Enter")
        settle(page)
        assert complaints == []
