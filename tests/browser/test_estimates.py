"""The views of estimates say what their errors are, on every screen."""

import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.driving import at_rest, download, eventually, says, type_into, visit
from tests.browser.test_screens import expect_legible

pytestmark = pytest.mark.xdist_group("views")


def test_the_pde_opens_near_its_exact_value_and_follows_its_estimator_and_clock(page, server):
    visit(page, f"{server.url}/?view=fpde")
    says(page, "95% interval")
    says(page, "exactly 159.883")
    says(page, "Du = ½x² ∂²u/∂x²")
    value = float(page.locator(".fact b").first.text_content().split("±")[0])
    assert value == pytest.approx(159.883, rel=0.01)
    at_rest(page)
    says(page, re.compile(r"The turn is near t\s=\s1/q\s=\s1\."))
    spread = pd.read_csv(download(page, "Save as CSV"))
    assert spread.mean_square.to_numpy() == pytest.approx(spread.exact.to_numpy(), rel=0.1)
    page.get_by_role("img", name="The solution u(t, x)").hover()
    says(page, re.compile(r"^u\(0\.\d+, 0\.\d+\): [\d.]+ ± [\d.]+ \(95% interval\); exact"))
    page.get_by_label("Estimator").select_option("As printed: mean of φ(X at T)")
    says(page, ", not reliable")
    says(page, "the mean rests on draws too rare to appear")
    assert "±" not in page.locator(".facts").text_content()
    expect_legible(page)
    page.get_by_label("Clock", exact=True).select_option("Gamma")
    says(page, "ν(s) = shape")
    expect(page.get_by_role("textbox", name="Tempering")).to_be_hidden()
    type_into(page, "Rate", "4")
    says(page, re.compile(r"The turn is near t\s=\s1/rate\s=\s0\.25"))
    eventually(page, lambda: "fpde.clock=gamma" in page.url and "gamma_rate=4" in page.url)


@pytest.mark.phone
def test_each_kind_of_option_opens_sensibly_and_a_link_is_taken_as_it_is(page, server):
    visit(page, f"{server.url}/?view=options&options.draws=2000")
    says(page, "95% interval; spot 100, 90 days")
    page.get_by_label("Option", exact=True).select_option("down-and-out put")
    expect(page.get_by_role("textbox", name="Barrier")).to_have_value("98")
    expect(page.get_by_role("textbox", name="Strike")).to_have_value("102")
    type_into(page, "Maturity", "180")
    says(page, "95% interval; spot 100, 180 days")
    says(page, "28 days")
    type_into(page, "Strike", "98")
    says(page, "exact; it is knocked out before it can pay")
    eventually(page, lambda: "options.days=180" in page.url and "strike" not in page.url)
    visit(page, page.url)
    says(page, "exact; it is knocked out before it can pay")
    page.get_by_label("Option", exact=True).select_option("up-and-in put")
    expect(page.get_by_role("textbox", name="Strike")).to_have_value("111")
    type_into(page, "Barrier", "10000")
    says(page, "95% bound, no path paid")
