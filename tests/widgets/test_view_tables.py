"""The settings, numbers and readouts of the views other than Explore."""

import numpy as np
import pandas
import pytest

import firstpassage as fp
import firstpassage_widgets as widgets
from firstpassage.applications.options import KINDS
from firstpassage_widgets.figures.paper import measuring
from firstpassage_widgets.numerals import plain, plus_minus
from firstpassage_widgets.settings import declared

UP, DOWN = fp.TemperedStable(0.66, 0.1305, 6.5022), fp.TemperedStable(0.66, 0.0615, 3.3088)


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (plus_minus(87_270.3, 604), "87,270 ± 600"),
        (plus_minus(4.4, 0.39), "4.40 ± 0.39"),
        (plus_minus(-1e-4, 0.0996), "0.00 ± 0.10"),
        (plus_minus(8.727e40, 6e38), "(8.727 ± 0.060)·10⁴⁰"),
        (plus_minus(3e-9, 1.24e-9), "(3.0 ± 1.2)·10⁻⁹"),
        (plain(-0.0), "0"),
        (plain(999.96), "1,000"),
        (plain(-0.021034), "−0.021"),
        (plain(2e-12), "2·10⁻¹²"),
    ],
)
def test_numbers_are_written_to_their_errors(written, expected):
    assert written == expected


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("BarrierOptions", {"kind": "down-and-out put", "days": 30, "draws": 200}),
        ("FractionalPDE", {"end": 0.5, "draws": 200}),
        ("UndershootDensities", {"quantile": 0.4}),
        ("Check", {"size": 300, "untempered": True, "last_plot": "gap"}),
    ],
)
def test_a_view_s_settings_give_its_numbers_again(name, settings, monkeypatch):
    monkeypatch.setattr(measuring, "compare_with_walk", lambda *_: iter(()))
    kind = getattr(widgets, name)
    assert not kind(active=False).table()
    view = kind(seed=5, **settings)
    assert view.explanations.keys() == view.figures.keys()
    assert declared(view).keys() - set(view.sidebar) <= {"last_plot", "sampler"}
    assert len(view.numbers()) > 10
    pandas.testing.assert_frame_equal(kind(**view.described()).numbers(), view.numbers())
    view.clear()
    assert not view.table()


def test_the_option_on_show_is_the_library_s():
    terms = {"strike": 97.0, "barrier": 104.0, "rate": 0.03, "drift": -0.05}
    view = widgets.BarrierOptions(spot=99.37, days=180, draws=500, seed=3, **terms)
    years = np.array([28, 60, 180]) / 365
    price = fp.barrier_option(
        UP, DOWN, view.spots, maturity=years, size=500, rng=3, warn=False, **terms
    )
    table = view.numbers()
    np.testing.assert_array_equal(table.price, price.value.ravel())
    (row,) = table.query("spot == 99.37 and days == 180").itertuples()
    headline = plus_minus(row.price, 1.96 * row.price_standard_error)
    assert f"{headline}</b><small>price, 95% interval; spot 99.37, 180 days" in view.status.object


def test_each_kind_is_worth_something_from_the_menu_but_given_terms_are_kept():
    view = widgets.BarrierOptions(spot=50, strike=49, barrier=51, draws=1000)
    menu = view.control("kind")
    for kind in KINDS[::-1]:
        menu.receive({"value": kind})
        assert view.kind == kind
        assert view.numbers().query("spot == 50 and days == 90").price.item() > 0.01, kind
    view.param.update(kind="down-and-out put", strike=40, barrier=45)
    assert (menu.shown["value"], view.strike, view.barrier) == ("down-and-out put", 40, 45)
    assert not view.price.value.any()


@pytest.mark.parametrize(
    "settings", [{"drift": 0.1}, {"kind": "down-and-in put", "martingale": True}]
)
def test_a_drift_towards_the_barrier_is_priced(settings):
    view = widgets.BarrierOptions(draws=500, **settings)
    assert view.numbers().query("spot == 100 and days == 90").price.item() > 0.01


def test_an_unreachable_barrier_has_a_line_for_its_bound_and_no_slab():
    view = widgets.BarrierOptions(kind="up-and-in call", barrier=1e4, draws=500)
    plot = view.figures["price"]
    *bands, bound, _, _ = (renderer.data_source.data for renderer in plot.renderers)
    assert not any(any(band["high"]) for band in bands)
    np.testing.assert_array_equal(bound["y"], view.price.interval()[1].max(axis=0))
    assert "upper bound" in plot.above[0].text


def test_each_cell_of_the_pde_reads_as_its_own_value(monkeypatch):
    monkeypatch.setattr(measuring, "compare_with_walk", lambda *_: iter(()))
    view = widgets.FractionalPDE(draws=200)
    data = view.figures["surface"].renderers[0].data_source.data
    (image,), (words,) = data["image"], data["readout"]
    (row,) = view.numbers().query("t == 0.25 and x == 0.5").itertuples()
    cell = words[np.flatnonzero(image == row.u).item()]
    assert cell.startswith("u(0.25, 0.5): ")
    assert cell.endswith(plain(fp.exact_fpde(t=0.25, x=0.5), 6))
