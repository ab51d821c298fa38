"""The view "Your data", as an engineer uses it."""

import pandas as pd
import pytest
from playwright.sync_api import expect

import firstpassage as fp
from tests.browser.driving import (
    Finger,
    at_rest,
    column,
    download,
    eventually,
    expect_no_faults,
    pixel,
    press,
    says,
    settle,
    type_into,
    visit,
)

pytestmark = pytest.mark.xdist_group("views")
PLOT = "Readings and the fitted fan"
TABLE = """cell;cycle;capacity;temperature;grip
=1+1;0;100;20;5\n=1+1;100;98,1;21;4\n=1+1;200;98,3;20;3\n=1+1;300;94,2;22;2\n=1+1;400;93,3;21;1
<i>B</i>;0;100;20;5\n<i>B</i>;100;97,2;21;4\n<i>B</i>;200;97,2;23;3\n<i>B</i>;300;91,7;21;2
"""


def ring(page, level):
    at_rest(page)
    return pixel(page, column(page, "threshold", "x")[0], level, PLOT)


def expect_life(page, fit):
    """The page comes to show the 10% life at the threshold that it draws."""
    (level,) = column(page, "threshold", "y")
    expect(page.get_by_role("textbox", name="Threshold")).to_have_value(f"{level:g}")
    says(page, f"{fit.lifetime(level).ppf(0.1):,.0f}")
    return level


@pytest.mark.phone
def test_from_the_example_to_a_table_of_one_s_own(page, server):
    visit(page, f"{server.url}/?view=your-data&your-data.model=gamma&size=500")
    settle(page)
    lasers = fp.fit(fp.example_wear(), "gamma")
    Finger(page).swipe(ring(page, 10), ring(page, 7))
    assert expect_life(page, lasers) == pytest.approx(7, abs=0.2)
    assert page.evaluate("scrollY") == 0

    page.set_viewport_size({"width": 1280, "height": 720})
    settle(page)
    (_, y), (x, to) = ring(page, column(page, "threshold", "y")[0]), pixel(page, 2000, 9, PLOT)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x, to, steps=4)
    page.mouse.up()
    assert expect_life(page, lasers) == pytest.approx(9, abs=0.2)

    file = {"name": "cells.csv", "mimeType": "text/csv", "buffer": TABLE.encode()}
    page.get_by_label("Load a CSV").set_input_files(file)
    says(page, "biases the fit")
    press(page, "Skip those readings")
    press(page, "They are rounded to 0.1: use that")
    says(page, "only a guess")
    type_into(page, "Threshold", "80")
    options = {"skip_backwards": True, "resolution": 0.1}
    cells = fp.fit(fp.parse_wear(TABLE, **options), "gamma")
    eventually(page, lambda: column(page, "threshold", "y") == [80])
    expect_life(page, cells)
    settle(page)
    expect(page.get_by_role("cell", name="<i>B</i>")).to_be_visible()
    press(page, "Read it differently")
    expect(page.get_by_label("Layout")).to_have_value("Detect")
    expect(page.get_by_label("Readings that go backwards")).to_have_value("Skip those readings")
    expect_no_faults(page)
    saved = pd.read_csv(download(page, "Remaining lives as CSV"))
    assert saved.unit.tolist() == ["<i>B</i>", "'=1+1"]
    assert saved["remaining_50%"][0] == pytest.approx(cells.remaining_life("<i>B</i>", 80).median())
    eventually(page, lambda: "threshold=80" in page.url)
    assert "cells" not in page.url

    press(page, "Open the fit in Explore")
    says(page, "This is the fitted wear of a unit, which fails on going from 100 to 80.")
    expect(page.get_by_role("textbox", name="Shape")).to_have_value(f"{cells.process.shape:.6g}")
