"""Take the README's picture of the dashboard."""

from tests.browser.driving import ROOT, chromium, dashboard, settle, visit

if __name__ == "__main__":
    with dashboard() as server, chromium() as browser:
        page = browser.new_page(viewport={"width": 1280, "height": 720}, device_scale_factor=1.5)
        visit(page, server.url)
        settle(page)
        page.wait_for_timeout(1000)
        page.screenshot(path=ROOT / "assets" / "dashboard.png")
