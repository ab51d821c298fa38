"""The Barrier options view, as a quant uses it."""

import pytest
from playwright.sync_api import expect

from tests.browser.driving import (
    eventually,
    expect_no_faults,
    expect_no_scrolling,
    says,
    settle,
    type_into,
    visit,
)

pytestmark = pytest.mark.xdist_group("views")


def test_from_the_papers_figure_to_a_risk_neutral_double_knock_out(page, server):
    def box(name):
        return page.get_by_role("textbox", name=name)

    visit(page, f"{server.url}/?view=options&options.draws=500")
    expect(box("Drift")).to_be_visible()
    expect(box("Dividend")).to_be_hidden()
    page.get_by_label("Example").select_option("CGMY: double knock-out")
    expect(box("Paths")).to_have_value("100000")
    type_into(page, "Paths", "100")
    expect(box("Upper barrier")).to_have_value("120")
    expect(box("Lower barrier")).to_have_value("80")
    expect(box("Dividend")).to_have_value("0.02")
    expect(box("Drift")).to_be_hidden()

    page.get_by_role("slider", name="Upper barrier").press("ArrowRight")
    expect(box("Upper barrier")).to_have_value("122.5")
    expect(page.get_by_label("Example")).to_have_value("")
    # A year of this model is dear.
    type_into(page, "Maturity", "7")
    says(page, "spot 100, 7 days")
    says(page, "martingale drift 0.2071")
    page.get_by_label("Model").select_option("Tempered stable")
    expect(box("Up θ")).to_have_value("17.0947")
    expect(box("Activity")).to_be_hidden()
    type_into(page, "Watch dates", "12")
    says(page, "watched on 12 dates")
    eventually(page, lambda: "options.monitoring=12" in page.url)
    settle(page)
    # This is the longest that the sidebar gets.
    expect(page.get_by_label("Sampling method")).to_be_in_viewport(ratio=1)
    expect_no_faults(page)
    # The figures now take two lines, and the plots make room.
    expect_no_scrolling(page)
