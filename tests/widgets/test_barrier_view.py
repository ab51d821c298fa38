"""The Barrier options view: its models, presets and terms, and the figures beside the price."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import firstpassage as fp
from firstpassage.applications import KINDS
from firstpassage_widgets import BarrierOptions
from firstpassage_widgets.figures.applications.barrier_settings import OptionSettings
from firstpassage_widgets.figures.applications.barrier_terms import Terms, stops_around
from firstpassage_widgets.figures.applications.estimates import larger_size, quotes
from firstpassage_widgets.numerals import plain, plus_minus

CGMY, DOUBLE, GAMMA = list(BarrierOptions.presets)[1:]


def at_the_spot(view):
    (row,) = view.numbers().query(f"spot == {view.spot} and days == {view.days}").itertuples()
    return row


def test_the_cgmy_presets_are_the_reference_cases():
    view = BarrierOptions(**BarrierOptions.presets[CGMY] | {"draws": 1000})
    row = at_the_spot(view)
    assert abs(row.price - 1.287) < 4 * row.price_standard_error < 0.5
    # That sample is small, but the drift and the vanilla price leave no room for a wrong term.
    assert view.price.drift == pytest.approx(0.2071425, abs=1e-7)
    model = fp.cgmy(4, 50, 60, 0.7)
    vanilla = fp.vanilla_option(*model, 100, 100, 1, 0.05, drift="martingale", dividend=0.02)
    assert f"{plain(vanilla, 5)}</b><small>with no barrier" in view.status.object
    assert "<b>Arbitrage-free" in view.status.object
    assert view.matching_preset() == CGMY
    view.active = False
    view.choose("double-knock-out call")
    assert (view.matching_preset(), view.lower_barrier, view.barrier) == (DOUBLE, 80, 120)


def test_two_barriers_are_the_librarys():
    view = BarrierOptions(kind="double-knock-in put", lower_barrier=97, barrier=105, draws=300)
    run = {"barrier": (97, 105), "maturity": np.array([14, 30, 90]) / 365, "size": 300, "rng": 0}
    asset, table = (*view.processes(), view.spots), view.numbers()
    price = fp.barrier_option(*asset, view.strike, kind=view.kind, warn=False, **run)
    np.testing.assert_array_equal(table.price, price.value.ravel())
    touch = fp.touch_probability(*asset, warn=False, **run)
    np.testing.assert_array_equal(table.touch, touch.value.ravel())


def test_delta_the_rebate_and_the_dates_are_the_librarys():
    view = BarrierOptions(**BarrierOptions.presets[GAMMA] | {"monitoring": 1, "draws": 4000})
    row, model = at_the_spot(view), fp.variance_gamma(0.12, 0.2, -0.14)
    terms = {"kind": "down-and-out put", "drift": "martingale", "dividend": 0.02, "rebate": 1.0}
    price = fp.barrier_option(*model, 100, 100, 85, 1, 0.05, 20_000, 1, delta=True, **terms)
    for name, other in ("price", price), ("delta", price.delta):
        error = np.hypot(getattr(row, f"{name}_standard_error"), other.standard_error)
        assert abs(getattr(row, name) - other.value) < 4 * error
    # On one date the option needs no path.
    up, down = (side.sample(1.0, 200_000, rng=seed) for seed, side in enumerate(model))
    asset = 100 * np.exp(up - down + price.drift)
    once = np.exp(-0.05) * np.where(asset > 85, np.maximum(100 - asset, 0), 1.0).mean()
    assert abs(row.on_dates - once) < 4 * row.on_dates_standard_error < abs(row.price - once)
    assert row.surcharge == row.on_dates - row.price
    errors = row.price_standard_error, row.on_dates_standard_error
    assert row.surcharge_standard_error == pytest.approx(np.hypot(*errors))
    for name, words in ("delta", "delta"), ("on_dates", "watched on 1 date"), ("surcharge", ""):
        quote = plus_minus(getattr(row, name), 1.96 * getattr(row, f"{name}_standard_error"))
        assert f"{quote}</b><small>{words}" in view.status.object


def test_only_the_controls_that_act_are_shown_and_an_idle_dividend_is_named():
    view = BarrierOptions(dividend=0.03, draws=100)
    names = "drift", "dividend", "up_q", "cgmy_m", "vg_nu", "lower_barrier"
    controls = {name: view.control(name) for name in names}
    assert [name for name in names if controls[name].visible] == ["drift", "up_q"]
    assert "The dividend is left out" in view.status.object
    assert view.numbers().equals(BarrierOptions(draws=100).numbers())
    view.active = False
    view.load(DOUBLE)
    assert [x for x in names if controls[x].visible] == ["dividend", "cgmy_m", "lower_barrier"]
    assert not view.caveat()


def test_a_model_is_carried_over_where_it_can_be():
    view = BarrierOptions(**BarrierOptions.presets[CGMY], active=False)
    menu, terms = view.control("model"), view.terms
    menu.receive({"value": "sides"})
    assert (view.up_alpha, view.up_theta, view.up_q, view.down_q) == (0.7, 17.0947, 60, 50)
    menu.receive({"value": "cgmy"})
    assert (view.matching_preset(), view.terms, menu.shown["remark"]) == (CGMY, terms, "")
    view.param.update(model="sides", up_theta=2, down_theta=2, up_q=9)
    assert view.choose_model("cgmy")
    assert vars(view.processes()[0]) == pytest.approx({"alpha": 0.7, "theta": 2, "q": 9}, rel=1e-5)
    view.load("The paper’s figure")
    view.days = 365
    menu.receive({"value": "cgmy"})
    assert menu.shown["remark"].startswith("This is another model")
    assert (view.cgmy_c, view.barrier) == (4, 115)


@pytest.mark.parametrize("label", [CGMY, GAMMA])
def test_each_kind_opens_on_the_scale_of_the_model_within_the_sliders_reach(label):
    view = BarrierOptions(**BarrierOptions.presets[label], active=False)
    slider = view.control("barrier")
    # The moves of a year, watched weekly, are enough to tell a live option from a dead one.
    up, down = view.processes()
    rises = up.sample(1 / 52, (1000, 52), rng=1) - down.sample(1 / 52, (1000, 52), rng=2)
    asset = 100 * np.exp(np.cumsum(rises + fp.martingale_drift(up, down, 0.03) / 52, axis=1))

    def is_alive(terms):
        touched = np.any([side * (asset - x) >= 0 for side, x in terms.levels.items()], (0, 2))
        gain = (asset[:, -1] - terms.strike) * (1 if "call" in terms.kind else -1)
        pays = (gain > 0) & (touched == ("-in" in terms.kind))
        return 0.02 < touched.mean() < 0.8 and pays.mean() > 0.02

    assert not is_alive(view.terms._replace(kind=KINDS[0], strike=98, barrier=102))
    market = {"model": view.model, "days": 365}
    for kind in (*KINDS[::-1], *KINDS):
        view.choose(kind)
        stops = [float(stop) for stop in slider.shown["stops"]]
        for terms in view.terms, Terms.of(view.completed(market | {"kind": kind})):
            assert is_alive(terms), terms
            assert all(stops[0] < x < stops[-1] for x in (terms.strike, *terms.levels.values()))
        assert slider.shown["label"] == ("Upper barrier" if "double" in kind else "Barrier")


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    st.lists(st.sampled_from(KINDS), min_size=1, max_size=4),
    st.floats(-3, 6),
    st.floats(0.01, 3650),
    st.sampled_from(["sides", "cgmy", "variance_gamma"]),
)
def test_any_choice_of_kinds_can_pay_and_comes_back_from_its_link(kinds, power, days, model):
    view = OptionSettings(spot=10**power, days=days, model=model)
    for kind in kinds:
        changes = kind != view.kind
        view.choose(kind)
        assert not changes or not (view.terms.has_touched or view.terms.cannot_pay)
    assert view.completed(view.changed()) == view.own_settings()
    assert view.spot in view.terms.spots(view.move, 41)
    stops = stops_around(view.spot, view.move)
    assert stops == sorted(stops)
    assert 20 < len(stops) < 160


@pytest.mark.parametrize(
    ("given", "terms"),
    [
        ({"days": 730, "up_theta": 5}, (100, 98, 102)),
        ({"kind": "down-and-out put", "days": 730}, (100, 102, 98)),
        ({"kind": "down-and-in call"}, (100, 90, 98)),
        ({"kind": "up-and-in put", "spot": 95}, (95, 109.6, 102)),
        ({"spot": 50}, (50, 49, 51)),
        ({"barrier": 50}, (49, 98, 50)),
    ],
)
def test_a_link_keeps_the_paper_s_terms_where_they_can_serve(given, terms):
    whole = BarrierOptions.completed(given)
    assert (whole["spot"], whole["strike"], whole["barrier"]) == terms


@pytest.mark.parametrize(("kind", "strike"), [("down-and-out call", 90), ("up-and-out put", 110)])
def test_a_barrier_on_the_losing_side_opens_with_a_strike_for_which_it_matters(kind, strike):
    view = OptionSettings()
    view.choose(kind)
    assert view.strike == view.completed({"kind": kind})["strike"] == strike
    view.choose(KINDS[0])
    assert view.terms == OptionSettings().terms


def test_a_typed_strike_outlasts_the_menu_wherever_it_can_pay():
    view = OptionSettings()
    view.strike = 96.5
    kinds = "down-and-out call", "down-and-out put", "up-and-out call"
    assert [view.choose(kind) or view.strike for kind in kinds] == [96.5, 102, 96.5]
    view.load(CGMY)
    view.choose("up-and-out put")
    assert view.strike > 100


def test_a_refused_value_leaves_its_box_when_another_changes():
    view = BarrierOptions(active=False)
    slider = view.control("spot")
    slider.receive({"text": "-5", "typed": True})
    assert slider.shown["message"]
    view.days = 30
    assert (slider.shown["text"], slider.shown["message"]) == ("100", "")


def test_only_settings_that_act_are_saved_and_noise_gets_no_sign():
    view = BarrierOptions(martingale=True, monitoring=50, draws=2000)
    assert not {"drift", "cgmy_c", "lower_barrier"} & view.described().keys()
    assert "added by the dates; too little to tell" in view.status.object


def test_a_saved_figure_says_what_was_priced():
    assert BarrierOptions(**BarrierOptions.presets[DOUBLE], active=False).caption() == (
        "Barrier at 80 and 120, strike 100, rate 0.05, dividend 0.02, martingale drift. "
        "CGMY: C, G, M, Y = 4, 50, 60, 0.7. Dot: spot 100."
    )


def test_a_lower_bound_of_next_to_nothing_is_not_printed():
    price = fp.Estimate(2.7, 0.1, 100, 3.0, doubt="the draws have a heavy tail", ceiling=1e9)
    assert quotes(price, ...) == [("At most 3.6·10⁷", "95% bound")]


def test_a_models_parameter_implies_the_model():
    assert BarrierOptions.completed({"vg_nu": 0.5})["model"] == "variance_gamma"


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"kind": KINDS[-1], "lower_barrier": 110}, "The lower barrier 110 must be under"),
        ({"cgmy_m": 0.5, "martingale": True}, "M above 1"),
    ],
)
def test_what_cannot_be_priced_is_explained(given, words):
    view = BarrierOptions(draws=100)
    view.param.update(view.completed(given))
    assert words in view.status.object
    assert (view.table(), view.price) == ({}, None)


@pytest.mark.parametrize(
    ("most", "left", "size"),
    [(10**5, 6, 10_000), (10**5, 4, 5000), (10**5, 2, 3000), (10**5, 1, 0), (2000, 2, 2000)],
)
def test_a_sample_grows_as_far_as_the_time_left_allows(most, left, size):
    assert larger_size(1000, most, seconds=1.0, left=left) == size
    assert larger_size(most, most, seconds=0.0, left=left) == 0
