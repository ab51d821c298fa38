"""Loading a table in the editor: what was read, and the ways round a refusal."""

import pytest
from playwright.sync_api import expect

import firstpassage as fp
from tests.browser.driving import ROOT, expect_boundary, press, says, visit


def paste(page, text):
    page.get_by_label("Or paste").fill(text)
    press(page, "Use pasted table")


def test_the_editor_says_what_it_read_and_asks_what_is_in_doubt(page, server):
    visit(page, f"{server.url}/?size=500")
    press(page, "Table and import")
    page.get_by_label("Load a CSV").set_input_files(ROOT / "tests/files/tables/dates-indexed.csv")
    says(page, "Times from column 2 ('date'), in days since 2024-01-01")
    expect_boundary(page, fp.PiecewiseLinear([0, 31, 152], [2, 1.5, 0.5]))

    paste(page, "time;<b>low</b>;high\n1;1,250;2,500\n2;1;1")
    says(page, "could be in column 2 ('<b>low</b>') or column 3 ('high')")
    page.get_by_label("Levels from").select_option(label="column 3 ('high')")
    press(page, "Use these")
    press(page, "Decimal comma: 1,5")
    press(page, "Tidy the table")
    says(page, "extended the first level, 2.5, back from time 1 to 0")
    expect_boundary(page, fp.PiecewiseLinear([0, 1, 2], [2.5, 2.5, 1]))
    expect(page.get_by_role("button", name="Tidy the table")).to_have_count(0)

    paste(page, "time,level\n1,2\n2,1")
    says(page, "the first time must be 0, got 1. The boundary is unchanged.")
    press(page, "Count time from the first row")
    expect_boundary(page, fp.PiecewiseLinear([0, 1], [2, 1]))


@pytest.mark.phone
def test_a_finger_settles_the_order_of_day_and_month(page, server):
    visit(page, f"{server.url}/?size=500")
    page.get_by_role("button", name="Table and import").tap()
    paste(page, "01/02/2024,2\n01/03/2024,1")
    page.get_by_role("button", name="Day first").tap()
    expect_boundary(page, fp.PiecewiseLinear([0, 29], [2, 1]))
