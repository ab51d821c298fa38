"""The process menu, by mouse and by touch."""

import pytest
from playwright.sync_api import expect

import firstpassage as fp
from firstpassage.files import settings_from_link
from tests.browser.driving import column, eventually, number, press, says, settle, type_into, visit

MORE = "Drift, truncation and added jumps"


def menu(page, name):
    return page.get_by_role("combobox", name=name, exact=True)


def test_a_process_is_chosen_added_to_and_gone_back_from(page, server):
    visit(page, f"{server.url}/?alpha=0.6&q=1&boundary=constant:1&size=5000")
    expect(page.get_by_role("textbox", name="Drift")).to_have_count(0)
    press(page, "Pin to compare")
    menu(page, "Process").select_option("Gamma")
    expect(page.get_by_role("textbox", name="Stability")).to_have_count(0)
    type_into(page, "Shape", "2")
    press(page, MORE)
    type_into(page, "Drift", "0.5")
    wanted = fp.Subordinator(fp.Gamma(2.0, 2.0), drift=0.5)
    eventually(page, lambda: "drift" in page.url and settings_from_link(page.url).process == wanted)
    settle(page)
    creep = 100 * fp.PassageLaw(wanted, 1.0).creep_probability()
    assert number(page, "creep") == pytest.approx(creep, abs=3)
    eventually(page, lambda: column(page, "exact gap", "y"))
    page.get_by_role("button", name="Go back").click()
    expect(menu(page, "Process")).to_have_value("tempered stable")
    expect(page.get_by_role("textbox", name="Drift")).to_have_value("0")


@pytest.mark.phone
def test_jumps_alone_on_a_phone(page, server):
    visit(page, f"{server.url}/?alpha=0.6&boundary=constant:1&size=200&method=paper")
    menu(page, "Process").select_option("Added jumps alone")
    says(page, "so this is the direct one")
    menu(page, "Jump sizes").select_option("Pareto")
    type_into(page, "Tail index", "-1")
    says(page, "tail index must be finite and above 0")
    page.get_by_role("button", name=MORE).tap()
    expect(page.get_by_role("textbox", name="Drift")).to_be_visible()
    expect(page.get_by_role("textbox", name="Truncation")).to_have_count(0)
    assert page.evaluate("document.documentElement.scrollWidth") == 375
