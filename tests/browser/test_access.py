"""Finding one's way: the greeting, About, the tabs, Back and Forward, and screen readers."""

import pytest
from playwright.sync_api import expect

from firstpassage_widgets.tabs import VIEWS
from tests.browser.driving import (
    eventually,
    expect_no_faults,
    expect_no_scrolling,
    number,
    press,
    says,
    serious_findings,
    settle,
    type_into,
    visit,
)

pytestmark = pytest.mark.xdist_group("access")


def test_each_tab_opens_and_axe_finds_nothing_serious_in_the_drawers(page, server):
    """Each finished view is put to axe in ``test_screens.py``."""
    visit(page, f"{server.url}/?size=500&view=learn")
    for tab in VIEWS.values():
        old = page.locator(".view").element_handle()
        press(page, tab.label)
        page.wait_for_function("(view) => !view.isConnected", arg=old)
        expect(page.get_by_role("button", name=tab.label, exact=True)).to_have_attribute(
            "aria-current", "true"
        )
        expect(page.get_by_role("img").first).to_be_visible()
    for button, words in ("About", "Aleksandar Mijatović"), ("Share and files", "Save scenario"):
        press(page, button)
        says(page, words)
        assert serious_findings(page) == [], button
    page.evaluate("document.body.append(document.createElement('select'))")
    assert [name for name, _ in serious_findings(page)] == ["select-name"]


@pytest.mark.newcomer
def test_a_newcomer_is_greeted_once_and_ten_tabs_fit(page, server):
    visit(page, server.url)
    settle(page)
    expect(page.get_by_role("img", name="Two paths under a falling")).to_be_in_viewport(ratio=1)
    expect_no_scrolling(page)
    expect_no_faults(page)
    assert serious_findings(page) == []
    press(page, "Got it")
    expect(page.locator(".bk-Figure:visible")).to_have_count(7)
    page.reload()
    settle(page)
    expect(page.locator(".bk-Figure:visible")).to_have_count(7)
    expect(page.get_by_role("button", name="Got it")).to_be_hidden()

    height = page.locator("header").bounding_box()["height"]
    page.get_by_role("group", name="Applications").evaluate(
        """(group, count) => ["Your data", "Ruin"].slice(0, count).forEach((textContent) =>
          group.append(Object.assign(document.createElement("button"), {textContent})))""",
        10 - len(VIEWS),
    )
    assert page.locator("header").bounding_box()["height"] == height < 50


def test_back_and_forward_and_a_new_sample_that_is_announced(page, server):
    visit(page, f"{server.url}/?alpha=0.8&size=2000")
    settle(page)
    eventually(page, lambda: "boundary=piecewise" in page.url)
    first, box = number(page, "mean"), page.get_by_role("textbox", name="Seed")
    press(page, "New sample")
    expect(box).to_have_value("1")
    eventually(page, lambda: number(page, "mean") != first and "seed=1" in page.url)
    expect(page.get_by_role("status").filter(has_text="creep")).to_contain_text(
        f"mean τ {number(page, 'mean'):.4g}"
    )
    press(page, "Barrier options")
    eventually(page, lambda: "view=options" in page.url)
    page.wait_for_timeout(1600)  # Only after a pause is a change a step for Back.
    type_into(page, "Strike", "96.5")
    eventually(page, lambda: "options.strike=96.5" in page.url)
    strike = page.get_by_role("textbox", name="Strike")
    page.go_back()
    expect(strike).to_have_value("98")
    page.go_back()
    expect(page.get_by_role("textbox", name="Sample size")).to_have_value("2000")
    page.go_back()
    expect(box).to_have_value("0")
    eventually(page, lambda: number(page, "mean") == first)
    page.evaluate("history.go(3)")
    expect(strike).to_have_value("96.5")
    page.reload()
    expect(strike).to_have_value("96.5")
