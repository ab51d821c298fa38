import re

import pytest

from tests.browser.driving import PATIENCE, chromium, dashboard


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def server():
    with dashboard() as server:
        yield server
        assert len(server.log.splitlines()) == 1, server.log


@pytest.fixture
def tab(browser):
    """A page, and the complaints of its console. Outside requests are blocked and listed."""
    context = browser.new_context(viewport={"width": 1280, "height": 720})
    context.grant_permissions(["clipboard-read", "clipboard-write"])
    context.set_default_timeout(PATIENCE)
    complaints = []

    def outside(route):
        complaints.append(f"request to {route.request.url}")
        route.abort()

    def listen(page):
        page.on("console", lambda m: m.type in ("error", "warning") and complaints.append(m.text))
        page.on("pageerror", lambda error: complaints.append(str(error)))

    context.route(re.compile(r"https?://(?!127\.0\.0\.1[:/])"), outside)
    context.on("page", listen)
    yield context.new_page(), complaints
    context.close()


@pytest.fixture
def page(tab):
    """A page whose console must stay clean."""
    yield tab[0]
    assert tab[1] == []
