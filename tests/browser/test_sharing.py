import dataclasses
import shutil
import struct
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import firstpassage as fp
from firstpassage.files import settings_from_link, settings_to_link
from firstpassage_widgets.presets import OPENING
from tests.browser.driving import (
    column,
    download,
    eventually,
    number,
    press,
    recomputing,
    settle,
    type_into,
    visit,
)

pytestmark = pytest.mark.xdist_group("sharing")
TITLE = '<img src=x onerror="console.error(1)"></script>=1+1'
_SAVING = "fp.write_events(events, 'a.npz'); numbers.to_csv('numbers.csv', index=False)"


def open_drawer(page, url):
    visit(page, url)
    settle(page)
    page.get_by_role("button", name="Share and files").click()


def test_a_link_gives_a_colleague_the_same_numbers(page, server):
    visit(page, f"{server.url}/?size=2000")
    type_into(page, "Seed", "12345")
    type_into(page, "Stability", "0.123456789")
    eventually(page, lambda: "alpha=0.123456789" in page.url and "seed=12345" in page.url)
    assert page.evaluate("history.length") <= 4
    press(page, "Fit axes")
    other = page.context.new_page()
    visit(other, page.url)
    settle(other)
    eventually(page, lambda: column(other, "gap", "all") == column(page, "gap", "all"))
    type_into(other, "Stability", "0.9")
    eventually(other, lambda: "alpha=0.9&" in other.url)
    assert "alpha=0.123456789" in page.url, "no visitor sees another's state"


def test_a_long_link_and_a_bad_one(page, server):
    t = np.linspace(0, 1.5, 3000)
    settings = dataclasses.replace(OPENING, boundary=fp.PiecewiseLinear(t, np.cos(t)), size=5000)
    visit(page, f"{server.url}/{settings_to_link(settings)}")
    expect(page.locator("#mean")).to_have_text(f"{settings.draw().time.mean():.4g}")
    eventually(
        page, lambda: page.url.endswith("view=explore") and settings_from_link(page.url) == settings
    )
    page.evaluate("location.hash = '#alpha=7&boundary=1'")
    expect(page.get_by_text("This link was not opened: alpha must be from")).to_be_visible()
    assert number(page, "size") == 5000
    visit(page, f"{server.url}/?alpha=0.5&boundary=<b>")
    expect(page.get_by_text("got '<b>'")).to_be_visible()
    expect(page.locator("#size")).to_have_text("100,000")


def test_scenario_files(page, server):
    open_drawer(page, f"{server.url}/?size=500")
    settings = fp.Settings(fp.TemperedStable(0.3, 2, 3), fp.Exponential(1, 1), 2000, 5, title=TITLE)
    picker = page.get_by_label("Load a scenario")
    for text, words in [
        (settings.to_json(), "<i>.json is loaded"),
        (settings.to_json().replace('"q": 3.0', '"q": -3'), "<i>.json: q must be from 0"),
    ]:
        picker.set_input_files(
            {"name": "<i>.json", "mimeType": "text/plain", "buffer": text.encode()}
        )
        expect(page.get_by_text(words)).to_be_visible()
    expect(page).to_have_title(f"{TITLE} · firstpassage")
    assert fp.read_scenario(download(page, "Save scenario")) == settings


def test_the_script_and_the_downloads_hold_the_events_on_show(page, server, tmp_path):
    open_drawer(page, f"{server.url}/?alpha=0.7&q=2&boundary=linear:1,-0.3&size=20000&seed=9")
    start = settings_from_link(page.url).to_python()
    eventually(page, lambda: page.get_by_label("in Python").input_value().startswith(start))
    page.get_by_role("button", name="Copy as Python").click()
    expect(page.get_by_text("The script is copied")).to_be_visible()
    eventually(page, lambda: page.evaluate("navigator.clipboard.readText()").startswith(start))
    script = page.evaluate("navigator.clipboard.readText()") + _SAVING
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    events = fp.read_events(tmp_path / "a.npz")
    assert number(page, "creep") == pytest.approx(100 * events.crept.mean(), abs=0.006)
    numbers = pd.read_csv(download(page, "Numbers as CSV"))
    pd.testing.assert_frame_equal(numbers, pd.read_csv(tmp_path / "numbers.csv"))
    for kind in ("csv", "npz"):
        path = shutil.copy(download(page, f"Events as {kind.upper()}"), tmp_path / f"b.{kind}")
        assert fp.read_events(path).to_dataframe().equals(events.to_dataframe())


def test_figures_and_the_page_that_opens_offline(page, server, tmp_path):
    link = settings_to_link(dataclasses.replace(OPENING, size=4000, title=TITLE))
    open_drawer(page, f"{server.url}/{link}")
    expect(page).to_have_title(f"{TITLE} · firstpassage")
    with recomputing(page):
        press(page, "Pin to compare")
    captioned = "(m) => m.tags[1]?.[0]?.startsWith?.('A: ')"
    page.wait_for_function(f"[...Bokeh.documents[0].all_models].some({captioned})")
    picture = ElementTree.parse(download(page, "Save SVG")).getroot()
    words = "".join(picture.itertext())
    *_, label = (text for text in picture.findall(".//{*}text") if text.text == "time t")
    assert float(label.get("y")) > 200, "the legend leaves the axes their room"
    assert "Boundary and exact paths" in words
    assert "Drag a knot" not in words
    assert "A: α = 0.6, θ = 1, q = 1" in words
    page.get_by_role("combobox", name="Figure").select_option("Gap")
    page.get_by_role("combobox", name="Size").select_option(label="Paper, one column, 1600 × 1200")
    assert struct.unpack(">II", download(page, "Save PNG").read_bytes()[16:24]) == (1600, 1200)
    picture = ElementTree.parse(download(page, "Save SVG")).getroot()
    assert "b(τ) − S(τ−)" in "".join(picture.itertext())
    assert len(picture.findall(".//{*}path")) > 48

    bars, path = column(page, "gap", "all"), tmp_path / "view.html"
    shutil.copy(download(page, "Save view as HTML"), path)
    type_into(page, "Seed", "1")
    eventually(page, lambda: column(page, "gap", "all") != bars)
    page.context.set_offline(True)
    offline = page.context.new_page()
    visit(offline, path.as_uri())
    assert column(offline, "gap", "all") == bars
    expect(offline.get_by_role("heading")).to_have_text(f"{TITLE} · Explore")
