"""The views of estimates say what their errors are, on every screen."""

import pytest

from tests.browser.driving import says, visit
from tests.browser.test_screens import expect_legible

pytestmark = pytest.mark.xdist_group("views")


def test_the_pde_opens_near_its_exact_value_and_doubts_the_printed_estimator(page, server):
    visit(page, f"{server.url}/?view=fpde")
    says(page, "95% interval")
    value = float(page.locator(".fact b").first.text_content().split("±")[0])
    assert value == pytest.approx(159.883, rel=0.01)
    page.get_by_label("Estimator").select_option("As printed: mean of φ(X at T)")
    says(page, ", not reliable")
    assert "±" not in page.locator(".facts").text_content()
    expect_legible(page)


@pytest.mark.phone
def test_a_worthless_option_is_exact_and_a_rare_one_is_bounded(page, server):
    visit(page, f"{server.url}/?view=options")
    says(page, "95% interval")
    page.get_by_label("Option").select_option("down-and-out put")
    says(page, "exact; spot")
    page.get_by_label("Option").select_option("up-and-in put")
    says(page, "95% bounds")
