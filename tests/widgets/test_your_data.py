"""The view "Your data" and the command ``fit``, which report the same."""

import io

import pandas as pd
import pytest

import firstpassage as fp
from firstpassage_widgets import Dashboard, YourData
from firstpassage_widgets.cli import main
from firstpassage_widgets.figures.wear import study
from firstpassage_widgets.figures.wear.plots import axis_label
from tests.fitting.wear import TIMES, Truth, wear_of

NAMES = ["=1+1", "<b>bold</b>", "007"]
#: Capacities that fall from 100, with a reading that stands still.
CELLS = """cycle,=1+1,<b>bold</b>,007
0,100,100,100
100,98.1,97.2,98.8
200,96.9,95.1,98.8
300,94.2,91.7,96.1
400,93.3,89.9,95.2
"""
READING = {"layout": "columns"}


def status(view):
    return view.status.object


def pasted(text=CELLS, **settings):
    dashboard = Dashboard(view="learn")
    dashboard.open_link("?view=your-data&your-data.source=own&your-data.model=gamma")
    view = dashboard.current
    view.param.update(settings)
    view._importer.load("Pasted table", text, **READING)
    return dashboard, view


@pytest.fixture
def few_models(monkeypatch):
    """The ranking stops after its first."""
    monkeypatch.setattr(study, "_PATIENCE", 0.0)


def test_the_example_shows_what_the_library_and_the_command_give(capsys, tmp_path):
    view = YourData(model="inverse_gaussian", unit_speeds=True)
    low, high = view.fit.lifetime(10).ppf_interval(0.1)
    interval = f"{low:,.0f} to {high:,.0f}"
    for words in ("3,134 hours", "3,868 hours", "4,999 hours", interval):
        assert words in status(view)
    assert len(view.ranking) == 12
    flags = "--model inverse_gaussian --unit-speeds --threshold 10 --example --output"
    assert main(["fit", *flags.split(), str(tmp_path / "left.csv")]) == 0
    assert f"3,868  {interval}" in capsys.readouterr().out
    saved = pd.read_csv(tmp_path / "left.csv", dtype={"unit": str})
    shown = view.numbers().query("series == 'remaining'")
    assert saved.unit.tolist() == shown.unit.tolist()
    assert saved["remaining_50%"].tolist() == pytest.approx(shown["remaining_50%"].tolist())
    assert saved["remaining_50%"][0] == pytest.approx(view.fit.remaining_life("2", 10).median())


def test_a_bad_threshold_keeps_the_readings_and_takes_the_lives_away():
    view = YourData(model="gamma")
    assert "some units wear faster than others" in status(view)
    view.threshold = -1
    assert "threshold must be above 0" in status(view)
    assert (view.fit, "hours" in status(view), view.numbers().empty) == (None, False, True)
    assert len(view.figures["paths"].select_one({"name": "readings"}).data_source.data["t"]) == 15
    view.threshold = 100
    assert "8 times the most wear that was measured" in status(view)


def test_own_readings_stay_text_and_out_of_links_and_come_back_by_script(few_models):
    dashboard, view = pasted(threshold=80)
    assert "row 4, column 4: a reading equals the one before it" in status(view)
    view._offer.clicks += 1
    assert (view.resolution, view.threshold, view.data.units) == (0.1, 80, tuple(NAMES))
    assert view.fit.lifetime(80).median() == pytest.approx(1100, rel=0.1)

    page = view.to_html()
    assert "&lt;b&gt;bold" in page
    assert "<b>bold" not in page + view._importer.result.object
    assert set(view.numbers().unit.dropna()) == {"'=1+1", "<b>bold</b>", "007"}
    assert "$$" not in axis_label("$$x$$")

    settings = {"source": "own", "threshold": 80, "model": "gamma", "resolution": 0.1}
    assert dashboard.workspace.views == {"your-data": settings}
    other = Dashboard(view="learn")
    other.open_link(dashboard.workspace.to_link())
    assert (other.current.data, "never in a link" in status(other.current)) == (None, True)

    names = {}
    exec(view.script(), names)
    lives = [each.query("series == 'lifetime'").life for each in (names["numbers"], view.numbers())]
    pd.testing.assert_series_equal(*lives)


def test_a_slow_ranking_is_cut_short_and_goes_on(few_models):
    view = YourData(data=Truth(0.5).wear(3, 0))
    assert "only a guess" in status(view)
    assert "Not all the models are fitted" in status(view)
    assert "51 readings of 3 units" in view._importer.result.object
    view.restart()
    assert [fit.name for fit in view.ranking] == ["inverse Gaussian", "gamma"]
    assert view.fit is view.ranking.best


def test_a_table_that_is_refused_leaves_the_old_one_and_offers_the_ways_round(few_models):
    _, view = pasted(resolution=0.1)
    before = view.data
    view._importer.load("noisy.csv", CELLS.replace("96.9", "98.4").encode(), **READING)
    assert view.data is before
    assert "biases the fit" in view._importer.result.object
    assert "the earlier Pasted table is still on show" in view._importer.result.object
    buttons = {button.label: button for button in view._importer.ways_round}
    buttons["Skip those readings"].clicks += 1
    assert view.data.time.size == 14
    assert view.resolution == 0, "it belonged to the other table"
    assert "This biases the fit" in view.to_html()
    assert "fp.read_wear('noisy.csv', layout='columns', skip_backwards=True)" in view.script()


@pytest.mark.parametrize("unit", [1.0, 1e15])
def test_explore_gets_the_fitted_process_and_the_wear_to_cross(unit, few_models):
    data = wear_of(TIMES * unit, 50 - Truth(0.5).readings(4, 0), falling=True)
    view = YourData(data=data, threshold=40, model="inverse_gaussian")
    view.explore()
    mean = fp.PassageLaw(view.scenario.process, view.scenario.boundary).mean_time()
    clock = 1 if unit == 1 else view.fit.estimates["mean_rate"] / 10
    assert mean == pytest.approx(view.fit.lifetime(40).mean() * clock, rel=1e-4)
    assert ("the mean wear is the clock" in view.scenario.remark) == (unit > 1)


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (CELLS, "--layout columns", "give --resolution 0.1, if they are rounded"),
        (CELLS.replace("96.9", "98.4"), "--layout columns", "--skip-backwards skips them"),
        ("t,left,right\n0,0,0\n1,1,2\n", "", "choose with --value COLUMN"),
        (CELLS, "--layout columns --resolution .1 --model gamma --threshold 120", "must be below"),
        (CELLS, "--unit-speeds", "need a --model"),
        (CELLS, "--threshold 80 --output wear.csv", "must not be the table itself"),
    ],
)
def test_the_command_s_refusals_name_a_flag(text, flags, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "wear.csv").write_text(text)
    assert main(["fit", "wear.csv", *flags.split()]) == 1
    assert message in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == [text]


def test_the_command_ranks_a_file_on_a_terminal_without_greek(tmp_path, monkeypatch):
    (tmp_path / "wear.csv").write_text(CELLS)
    terminal = io.TextIOWrapper(io.BytesIO(), "ascii")
    monkeypatch.setattr("sys.stdout", terminal)
    flags = "--layout columns --resolution 0.1 --threshold 80"
    assert main(["fit", str(tmp_path / "wear.csv"), *flags.split()]) == 0
    terminal.seek(0)
    printed = terminal.read()
    for words in ("15 readings of 3 units, falling", "free alpha, unit speeds", "10% life", "007"):
        assert words in printed


def test_a_threshold_and_a_resolution_stay_with_their_table(few_models):
    dashboard, view = pasted(threshold=80, resolution=0.1)
    dashboard.open_link("?view=your-data")
    assert (view.threshold, "guess" in status(view)) == (10, False)
    view._choose("own")
    assert (view.threshold, "guess" in status(view)) == (80, False)
    view.resolution = 0.1
    view._importer.load("Pasted table", CELLS, every=2, **READING)
    assert (view.threshold, view.resolution) == (80, 0.1)
    view._importer.load("Pasted table", "day,crack\n0,70\n1,71\n2,71.5\n3,73\n4,73.2")
    assert (view.threshold, view.resolution, "only a guess" in status(view)) == (74, 0, True)


def test_no_lives_are_left_beside_settings_that_they_do_not_belong_to(monkeypatch):
    view = YourData(model="gamma")
    monkeypatch.setattr(view, "launch", lambda work: None)
    view.threshold = 20
    view.explore()
    assert view.scenario.remark == ""
    view.stop()
    assert (view.fit, "hours" in status(view)) == (None, False)
    assert view.figures["paths"].select_one({"name": "threshold"}).data_source.data["y"] == [20]


def test_a_threshold_that_was_not_set_for_this_table_says_so(few_models):
    dashboard, view = pasted(threshold=80, resolution=0.1)
    assert "kept from before this table" in status(view)
    view.threshold = 81
    view.threshold = 80
    assert "check it" not in status(view)
    dashboard.open_link(dashboard.workspace.to_link().replace("threshold=80", "threshold=70"))
    assert "came from a link or a file" in status(view)
    assert "only a guess" in status(pasted("day,A\n0,0\n1,1\n2,3\n3,7\n4,8.5")[1])
    assert YourData(data=fp.parse_wear("t,wear\n0,0\n1,1\n2,3\n3,4.5", start=20)).threshold > 20
