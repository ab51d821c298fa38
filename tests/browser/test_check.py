"""The Check view: its verdicts, its joint test, and the wrong samplers."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.driving import (
    eventually,
    expect_no_scrolling,
    says,
    settle,
    type_into,
    visit,
)
from tests.browser.test_screens import expect_legible

pytestmark = pytest.mark.xdist_group("check")
_SWITCHES = (
    "Add the printed TS-Alg",
    "Add an independent undershoot",
    "Add one that never creeps",
    "Add an untempered jump",
    "Add a biased time grid",
)
_CURVES = """(name) => Bokeh.documents[0].get_model_by_name(name).renderers
  .map((renderer) => Array.from(renderer.data_source.data.y ?? []))
  .filter((y) => y.length).map((y) => Math.sinh(Math.max(...y.map(Math.abs))))"""


def errors(page, plot):
    """The largest error of each curve, in widths of the band. The exact sampler's comes last."""
    return page.evaluate(_CURVES, plot)


def test_a_class_switches_on_the_wrong_samplers(page, server):
    visit(page, f"{server.url}/?view=check")
    says(page, "No sign of error: all 17 tests")
    cells = page.locator("tr > td:last-child").all_text_contents()[1:]
    assert len({float(cell) for cell in cells}) > 8, "the p-values are plain"
    for label in _SWITCHES:
        page.get_by_text(label).click()
    says(page, "5 of 5")
    says(page, "Printed TS-Alg: caught by")
    settle(page)
    eventually(page, lambda: len(errors(page, "Undershoot given τ")) == 6)
    *wrong, exact = errors(page, "Undershoot given τ")
    assert exact < 1 < max(wrong)
    expect_no_scrolling(page)
    before = errors(page, "Undershoot")
    page.get_by_label("Last plot").select_option("Jump given the gap")
    eventually(page, lambda: errors(page, "Undershoot") != before)
    expect_legible(page)


def test_a_horizon_is_stated_and_the_longest_table_fits(page, server):
    stairs = "piecewise:0,2,0.3,1.7,0.3,1.1,0.9,1.1,0.9,0.6,1.4,0.2"
    visit(page, f"{server.url}/?alpha=0.7&q=0.8&boundary={stairs}&horizon=0.5&size=5000&view=check")
    says(page, "by the horizon 0.5")
    says(page, re.compile(r"[\d,]+ passages"))
    for label in _SWITCHES:
        page.get_by_text(label).click()
    says(page, re.compile(r"\d of 5"))
    says(page, "21 tests at 1% in all, so one fails at p < 5e-4")
    says(page, "✗ < 1e-15")
    settle(page)
    expect_no_scrolling(page)
    type_into(page, "Horizon", "inf")
    expect(page.locator(".facts")).to_have_text(re.compile("^(?!.*horizon).*tests at 1%"))


@pytest.mark.phone
def test_by_touch_a_sampler_that_cannot_err_and_too_few_events(page, server):
    visit(page, f"{server.url}/?alpha=0.5&q=1&boundary=linear:1,-1&size=5000&view=check")
    says(page, "No sign of error")
    page.get_by_text("Add an untempered jump").tap()
    key = "(label) => getComputedStyle(label, '::before').backgroundImage"
    assert len({page.get_by_text(label).evaluate(key) for label in _SWITCHES}) == 5
    type_into(page, "Tempering", "0")
    says(page, "It needs q > 0")
    expect(page.get_by_text("Add the printed TS-Alg")).to_be_hidden()
    type_into(page, "Sample size", "20")
    says(page, "Too little could be tested")
    expect(page.locator(".facts")).to_contain_text(re.compile("Too little tested"))
