"""The Ruin view, as an actuary uses it."""

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.driving import (
    download,
    eventually,
    expect_no_faults,
    press,
    says,
    settle,
    type_into,
    visit,
)

pytestmark = pytest.mark.xdist_group("views")


def test_from_the_textbook_to_very_rare_ruin_and_its_numbers(page, server):
    visit(page, f"{server.url}/?view=ruin&ruin.draws=100&ruin.premium=0.5")
    says(page, "No amount will do")
    expect(page.get_by_role("textbox", name="Tempering")).to_be_hidden()
    page.get_by_label("Example").select_option("Very rare ruin: tempered stable")
    says(page, "1.8404·10⁻¹⁸")
    expect(page.get_by_role("textbox", name="Tempering")).to_have_value("2")
    expect(page.get_by_role("textbox", name="Mean claim")).to_be_hidden()

    type_into(page, "Target", "0.01")
    type_into(page, "Capital", "0.5")
    says(page, "0.32146")
    eventually(page, lambda: "ruin.capital=0.5" in page.url)
    settle(page)
    expect_no_faults(page)
    press(page, "Share and files")
    numbers = pd.read_csv(download(page, "Numbers as CSV"))
    (exact,) = numbers.query("series == 'by capital' and capital == 0.5").exact
    assert exact == pytest.approx(0.321462772)
