import math
import re

import numpy as np
import pytest
from playwright.sync_api import expect

import firstpassage as fp
from firstpassage_widgets.presets import OPENING
from tests.browser.driving import (
    ROOT,
    at_rest,
    column,
    drag,
    eventually,
    expect_boundary,
    expect_no_scrolling,
    expect_numbers,
    knots,
    number,
    pixel,
    press,
    settle,
    type_into,
    visit,
)

pytestmark = pytest.mark.xdist_group("explore")


@pytest.mark.core
def test_it_opens_drawn_with_the_exact_law_on_top(page, server):
    visit(page, server.url)
    expect_numbers(page, OPENING.process, OPENING.boundary)
    for name in ("time", "undershoot", "gap", "overshoot"):
        bars, exact = column(page, name, "all"), column(page, f"exact {name}", "y")[:-1]
        np.testing.assert_allclose(bars, exact, atol=0.35)
    assert sum(column(page, "gap", "all")) + number(page, "creep") == pytest.approx(100, abs=0.5)
    expect(page.locator(".facts")).to_contain_text("exact 40.45%")
    expect_no_scrolling(page)


def test_pinning_comparing_and_going_back(page, server):
    visit(page, f"{server.url}/?alpha=0.5&q=0&boundary=1&size=2000&explore.gap_mode=cdf")
    cards = page.get_by_role("list", name="Pinned scenarios").get_by_role("listitem")
    expect_numbers(page, fp.TemperedStable(0.5), 1.0, 2000)
    edges = column(page, "time", "right")
    press(page, "Pin to compare")
    expect(page.get_by_role("button", name="Pinned as A")).to_be_disabled()
    type_into(page, "Intensity", "2")
    expect_numbers(page, fp.TemperedStable(0.5, 2.0), 1.0, 2000)
    expect(cards).to_contain_text([re.compile(r"θ = 1 \(now 2\).*mean τ 1.128 · exact", re.S)])
    assert column(page, "time", "right") == edges
    assert column(page, "pin A time", "x")[-1] == edges[-1]
    assert column(page, "pin A gap", "y")[-1] == pytest.approx(100, abs=0.1)
    expect_no_scrolling(page)

    press(page, "Pin to compare")
    expect(cards).to_have_count(2)
    press(page, "Go back to pin A")
    expect(page.get_by_role("textbox", name="Intensity")).to_have_value("1")
    expect_numbers(page, fp.TemperedStable(0.5), 1.0, 2000)
    page.get_by_role("button", name="Remove pin A").press("Enter")
    expect(cards).to_contain_text(["θ = 2 (now 1)"])
    press(page, "Go back to pin A")
    expect_numbers(page, fp.TemperedStable(0.5, 2.0), 1.0, 2000)
    press(page, "Fit axes")
    eventually(page, lambda: column(page, "time", "right")[-1] == pytest.approx(edges[-1] / 2))
    press(page, "Remove pin A")
    expect(cards).to_have_count(0)
    eventually(page, lambda: column(page, "pin A time", "x") == [])


def test_sliders_by_mouse_keyboard_and_typing(page, server):
    visit(page, server.url)
    at_rest(page)
    slider = page.get_by_role("slider", name="Tempering")
    box = slider.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] - 5, box["y"], steps=15)
    page.mouse.up()
    page.get_by_role("slider", name="Stability").press("ArrowRight")
    expect_numbers(page, fp.TemperedStable(0.61), OPENING.boundary)
    type_into(page, "Intensity", "2,125")
    expect(page.get_by_role("alert").filter(has_text="could mean two things")).to_be_visible()
    type_into(page, "Stability", "1.5")
    expect(page.get_by_text("alpha must be from 0.001 to 0.999, got 1.5")).to_be_visible()
    type_into(page, "Intensity", "2.125")
    expect_numbers(page, fp.TemperedStable(0.61, 2.125), OPENING.boundary)
    page.get_by_label("Preset").select_option("Hard: α near 1")
    expect(page.get_by_role("textbox", name="Stability")).to_have_value("0.999")
    expect_numbers(page, fp.TemperedStable(0.999), OPENING.boundary)


def test_dragging_adding_deleting_and_undoing(page, server):
    visit(page, f"{server.url}/?size=2000")
    settle(page)
    page.get_by_role("checkbox", name="Never rises").check()
    expect(page.locator("option", has_text="Hill")).to_have_count(0)
    drag(page, (1.2, 0.45), (1.5, 1.1))
    raised = knots(page)
    assert raised.times[2] == pytest.approx(1.5, abs=0.02)
    assert raised.levels[0] == raised.levels[2] == pytest.approx(1.1, abs=0.02), "it cannot rise"
    expect_boundary(page, raised)
    expect_numbers(page, OPENING.process, raised, 2000)

    page.mouse.click(*pixel(page, 1.0, 0.2))
    eventually(page, lambda: knots(page).times.size == 5)
    assert knots(page).levels[2] == raised.levels[2]
    expect_boundary(page, knots(page))
    expect_numbers(page, OPENING.process, knots(page), 2000)
    page.keyboard.press("Delete")
    expect_boundary(page, raised)
    expect_numbers(page, OPENING.process, raised, 2000)
    page.mouse.dblclick(*pixel(page, 2.0, 0.3))
    expect_boundary(page, fp.PiecewiseLinear(raised.times[:3], raised.levels[:3]))

    undo = page.get_by_role("button", name="Undo")
    for size in (4, 5, 4):
        undo.click()
        eventually(page, lambda size=size: knots(page).times.size == size)
    undo.click()
    expect_boundary(page, OPENING.boundary)
    expect(undo).to_be_disabled()
    page.locator("select", has_text="Start from").select_option("Line to zero")
    eventually(page, lambda: knots(page).levels.tolist() == [1, 0])
    page.get_by_role("button", name="Reset").click()
    expect_boundary(page, OPENING.boundary)


def test_the_table_uploads_and_pasting(page, server, tmp_path):
    visit(page, f"{server.url}/?size=500")
    page.get_by_role("button", name="Table and import").click()
    page.get_by_role("checkbox", name="Never rises").check()
    type_into(page, "Level of knot 2", "7")
    expect(page.get_by_text("Knot 2 was not changed: levels must not rise")).to_be_visible()
    type_into(page, "Level of knot 2", str(math.pi / 4))
    expect_boundary(page, fp.PiecewiseLinear([0, 0.5, 1.2, 2], [1, math.pi / 4, 0.45, 0.3]))
    page.get_by_role("button", name="Delete knot 2").press("Enter")
    expect_boundary(page, fp.PiecewiseLinear([0, 1.2, 2], [1, 0.45, 0.3]))

    path, picker = ROOT / "assets/boundaries/quarter-circle.xlsx", page.get_by_label("Load a CSV")
    picker.set_input_files(path)
    expect_boundary(page, fp.read_boundary(path))
    for name, content, words in [
        ("<img src=x>.csv", b"0,1\n1,2", "<img src=x>.csv: row 2: the level rises"),
        ("big.csv", b"0,1\n" * 8_000_000, "at most 10 MB"),
    ]:
        # From a file, as Playwright takes 20 s to hand the browser so many bytes.
        (tmp_path / name).write_bytes(content)
        picker.set_input_files(tmp_path / name)
        expect(page.get_by_text(words)).to_be_visible()
    expect_boundary(page, fp.read_boundary(path))
    page.get_by_label("Or paste").fill("0\t1,5\n2\t0,25")
    page.get_by_role("button", name="Use pasted table").click()
    expect_boundary(page, fp.PiecewiseLinear([0, 2], [1.5, 0.25]))


def test_the_paper_s_method_keeps_to_its_budget_and_stops(page, server):
    visit(page, f"{server.url}/?alpha=0.55&q=1&boundary=1&size=1000000&method=paper")
    expect(page.locator(".facts")).to_contain_text("what fits 10 s, of 1,000,000 asked")
    page.get_by_role("button", name="Stop").click()
    expect(page.locator("[data-state=stopped]")).to_be_visible()
    stopped_at = number(page, "size")
    page.wait_for_timeout(1500)
    assert number(page, "size") == stopped_at
    type_into(page, "Tempering", "1e6")
    expect(page.get_by_text(re.compile("the time budget is 10 s"))).to_be_visible()
    assert column(page, "time", "all") == []
    page.get_by_label("Sampling method").select_option("Direct (fast)")
    expect_numbers(page, fp.TemperedStable(0.55, 1.0, 1e6), 1.0, 10**6)
