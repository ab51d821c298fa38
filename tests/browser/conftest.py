import re
from pathlib import Path

import pytest

from tests.browser.driving import PATIENCE, SCREENS, chromium, dashboard


def pytest_configure(config):
    config.addinivalue_line("markers", "newcomer: the browser has never seen the greeting")


def pytest_itemcollected(item):
    item.add_marker("browser")


@pytest.fixture(scope="package")
def browser():
    """It must not outlast these tests, as a view would take Playwright's event loop for its own."""
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def shared_server():
    with dashboard() as server:
        yield server


@pytest.fixture
def server(shared_server):
    """The dashboard, whose log must stay clean."""
    before = len(shared_server.log)
    yield shared_server
    assert shared_server.log[before:] == ""


@pytest.fixture
def tab(browser, request):
    """A page, and the complaints of its console. Outside requests are blocked and listed.

    It is a laptop's, unless the test is marked ``phone``. Only a ``newcomer`` is greeted.
    """
    phone = request.node.get_closest_marker("phone") is not None
    screen = SCREENS["phone" if phone else "laptop"]
    context = browser.new_context(viewport=screen, has_touch=phone, is_mobile=phone)
    context.add_init_script(path=Path(__file__).with_name("legible.js"))
    if request.node.get_closest_marker("newcomer") is None:
        context.add_init_script("try { localStorage.setItem('firstpassage greeted', 1) } catch {}")
    context.grant_permissions(["clipboard-read", "clipboard-write"])
    context.set_default_timeout(PATIENCE)
    complaints = []

    def outside(route):
        complaints.append(f"request to {route.request.url}")
        route.abort()

    def listen(page):
        page.on("console", lambda m: m.type in ("error", "warning") and complaints.append(m.text))
        page.on("pageerror", lambda error: complaints.append(str(error)))

    context.route(re.compile(r"https?://(?!(127\.0\.0\.1|\[::1\]|\w+\.localhost)[:/])"), outside)
    context.on("page", listen)
    yield context.new_page(), complaints
    context.close()


@pytest.fixture
def page(tab):
    """A page whose console must stay clean."""
    yield tab[0]
    assert tab[1] == []
