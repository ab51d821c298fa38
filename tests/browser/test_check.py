"""The Check view: its verdicts, its joint test, and the wrong samplers."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.driving import SCREENS, eventually, says, settle, type_into, visit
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
    says(page, "No sign of error: all 16 tests")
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
    assert page.evaluate("document.documentElement.scrollHeight") == SCREENS["laptop"]["height"]
    before = errors(page, "Undershoot")
    page.get_by_label("Last plot").select_option("Jump given the gap")
    eventually(page, lambda: errors(page, "Undershoot") != before)
    expect_legible(page)


@pytest.mark.phone
def test_by_touch_a_sampler_that_cannot_err_and_too_few_events(page, server):
    visit(page, f"{server.url}/?alpha=0.5&boundary=linear:1,-1&size=5000&view=check")
    says(page, "No sign of error")
    page.get_by_text("Add an untempered jump").tap()
    says(page, "It needs q > 0")
    type_into(page, "Sample size", "20")
    says(page, "Too little could be tested")
    expect(page.locator(".facts")).to_contain_text(re.compile("Too little tested"))
