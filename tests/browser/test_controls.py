"""The controls show what the plots use."""

from playwright.sync_api import expect

import firstpassage as fp
from tests.browser.driving import expect_numbers, says, type_into, visit


def test_a_refused_value_a_thumb_at_infinity_and_a_barred_method(page, server):
    visit(page, f"{server.url}/?alpha=0.6&theta=1&q=1&boundary=linear:0.5,0.25&size=500")
    thumb = page.get_by_role("slider", name="Horizon")
    last = thumb.get_attribute("max")
    type_into(page, "Intensity", "0.2")
    says(page, "Set a finite Horizon")
    type_into(page, "Horizon", "10")
    expect(page.get_by_text("Set a finite Horizon")).to_have_count(0)
    expect(page.get_by_role("textbox", name="Intensity")).to_have_value("0.2")
    expect(thumb).not_to_have_value(last)

    page.get_by_label("Preset").select_option("Gamma wear")
    expect(page.get_by_role("textbox", name="Shape")).to_have_value("2")
    method = page.get_by_label("Sampling method")
    expect(method.locator("[value=paper]")).to_have_attribute("disabled", "")
    method.press("ArrowDown")
    type_into(page, "Horizon", "inf")
    expect(thumb).to_have_value(last)
    expect_numbers(page, fp.Gamma(2.0, 4.0), 1.0, 500)
    expect(method).to_have_value("direct")
