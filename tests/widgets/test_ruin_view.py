"""The Ruin view: what it shows is the library's answer, and what it cannot show it explains."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import firstpassage as fp
from firstpassage_widgets import Dashboard, Ruin, Scenario
from firstpassage_widgets.figures.applications import ruin_study, ruin_words
from firstpassage_widgets.figures.applications.ruin_claims import SIZES, claim_scale, claims_of
from firstpassage_widgets.figures.applications.ruin_findings import Chances, Findings, Question

#: Few claims come before its ruin, so it is quick.
QUICK = {"capital": 2.0, "premium": 2.0, "draws": 200}


def shown(**settings):
    view = Ruin(**QUICK | settings)
    view.wait()
    assert "alert" not in view.status.object
    return view


def first_look(view):
    """The findings before any sample."""
    *_, found = ruin_study.Study(view.question, 100, 0, "direct").first_look()
    return found


def rows(view, series):
    return view.numbers().query("series == @series")


def keyed(view, name):
    return [item.label.value for item in view.figures[name].legend[0].items if item.visible]


def worst_error(part, truth):
    """In standard errors, where those can be trusted."""
    errors = (part.probability - truth) / part.probability_standard_error
    return errors[part.probability_reliable.astype(bool)].abs().max()


@pytest.fixture(scope="module")
def textbook():
    return shown(draws=2000)


def test_ruin_against_capital_is_the_closed_form_under_lundbergs_bound(textbook):
    part = rows(textbook, "by capital")
    bound = np.exp(-part.capital / 2)
    np.testing.assert_allclose(part.exact, bound / 2, rtol=1e-6)
    np.testing.assert_allclose(part.lundberg_bound, bound)
    assert worst_error(part, bound / 2) < 4 < worst_error(part, 1.1 * bound / 2)
    (needed,) = rows(textbook, "capital needed").capital
    assert needed == pytest.approx(2 * math.log(50))
    assert {0, 2} <= set(part.capital)
    assert part.capital.max() > needed
    assert keyed(textbook, "capital") == ["sampled", "exact", "Lundberg", "needed"]
    for words in "0.18394", "7.824", "capital for 1%; exact", "100% safety loading", "2,000 paths":
        assert words in textbook.status.object


def test_ruin_grows_to_its_limit_and_the_deficit_is_exponential(textbook):
    growth, deficit = rows(textbook, "by horizon"), rows(textbook, "deficit given ruin")
    assert growth.exact.is_monotonic_increasing
    assert growth.exact.iloc[0] < 0.1 * math.exp(-1) / 2 < 0.105 * growth.exact.iloc[-1]
    assert worst_error(growth, growth.exact) < 4 < worst_error(growth, growth.exact_for_ever)
    law = np.exp(-deficit.deficit)
    np.testing.assert_allclose(deficit.exact, law, atol=1e-6)
    assert worst_error(deficit, law) < 4 < worst_error(deficit, law**1.3)
    assert 1e-4 < law.min() < 0.01


def test_a_path_rises_at_the_premium_and_ends_at_its_ruin(textbook):
    found = textbook.findings
    assert 0 < sum(path.ruined for path in found.paths) < len(found.paths)
    for times, levels, ruined in found.paths:
        assert (times[0], levels[0]) == (0, 2)
        waits, changes = np.diff(times), np.diff(levels)
        np.testing.assert_allclose(changes[waits > 0], 2 * waits[waits > 0], atol=1e-9)
        assert (levels[:-1] >= 0).all()
        assert levels[-1] < 0 if ruined else times[-1] == found.paths_end


@pytest.mark.parametrize("label", Ruin.presets)
def test_a_preset_has_exact_answers_and_the_needed_capital_in_sight(label):
    view = Ruin(active=False)
    view.load(label)
    assert view.matching_preset() == label
    found = first_look(view)
    assert found.gaps == {}
    assert np.isfinite([*found.by_capital.exact, *found.by_horizon.exact]).all()
    assert found.by_capital.exact[-1] < view.target < found.by_capital.exact[0]


@pytest.mark.parametrize("kind", SIZES)
def test_each_law_of_sizes_has_the_mean_asked_for(kind):
    view = Ruin(claims=kind, claim_rate=3.0, mean_claim=7.0, active=False)
    assert claims_of(view).mean_rate == pytest.approx(21)


@pytest.mark.parametrize(
    ("settings", "words", "lacking"),
    [
        ({"premium": 0.5}, ["Certain", "No amount will do", "Set a horizon"], "Lundberg"),
        ({"claims": "pareto", "premium": 4.0}, ["heavy-tailed", "deficits are of"], "Lundberg"),
        ({"mean_claim": 1e-6}, ["Under 10⁻³⁰⁰", "out of reach for the deficit."], None),
        ({"claims": "tempered stable", "index": 0.99, "capital": 0.0}, ["above 0"], "sampled"),
    ],
)
def test_what_is_missing_is_explained_in_the_pages_words(settings, words, lacking):
    view = shown(**settings)
    assert [each for each in words if each not in view.status.object] == []
    assert "_" not in view.caveat()
    assert lacking not in keyed(view, "capital")


def test_the_axes_stay_where_the_library_can_answer():
    assert first_look(Ruin(capital=1e9, horizon=1.0, active=False)).by_capital.x[-1] == 1e9
    near_a_drift = first_look(Ruin(claims="tempered stable", index=0.99, capital=0.5, active=False))
    assert near_a_drift.by_capital.x[0] > 0
    assert near_a_drift.deficit.exact[-1] <= 0.01
    assert claim_scale(claims_of(Ruin(claims="pareto", tail_index=1.01, active=False)), 1.2) < 100


def test_a_part_that_takes_too_long_costs_no_other(monkeypatch):
    def endless(*_, **__):
        raise ruin_study._TooSlowError

    monkeypatch.setattr(fp, "ruin_probability", endless)
    view = shown()
    missing = "ruin against capital and growth with the horizon"
    assert view.caveat().startswith(f"Sampling is out of reach for {missing}. Try less capital")
    assert ruin_words.remarks(view.findings, "paper")[0].endswith("Try the direct method.")
    assert "0.18394" in view.status.object
    assert keyed(view, "deficit") == ["sampled", "exact"]


def test_without_an_exact_value_the_points_bracket_the_capital():
    question = Question(fp.Gamma(1, 1), 1.0, 2.0, 5.0, 0.01)
    value, unknown = np.array([0.5, 0.1, 0.0101, 0.001]), np.full(4, np.nan)
    sampled = fp.Estimate(value, value / 10, 1000, np.full(4, 1000), ceiling=np.ones(4))
    found = Findings(question, by_capital=Chances("u", np.arange(4.0), 1, *[unknown] * 2, sampled))
    assert ("1 to 3", "capital for 1%; by the points") in ruin_words.headline(found, 1000)


def test_a_link_and_a_script_carry_explores_process():
    process = fp.Subordinator(fp.Gamma(1, 2), jump_rate=0.5, jump_sizes=stats.expon(scale=0.5))
    first, second = (
        Dashboard(Scenario(process=process, size=100), view="learn"),
        Dashboard(view="learn"),
    )
    link = f"{first.workspace.to_link().replace('view=learn', 'view=ruin')}&ruin.claims=scenario"
    second.open_link(link + "".join(f"&ruin.{name}={x}" for name, x in QUICK.items()))
    view, names = second.current, {}
    exec(view.script(), names)
    pd.testing.assert_frame_equal(view.numbers(), names["numbers"])
    assert view.question[:4] == (process, 2, 2, math.inf)
    assert "mean_claim" not in view.script()
    view.param.update(active=False, claims="exponential")
    assert "process" not in view.script()


def test_a_saved_figure_s_caption_does_not_wait_for_the_result():
    view = Ruin(claims="gamma process", active=False)
    view.premium = 1.3
    assert view.caption().startswith("Capital 10, premium 1.3, target 1%. Claims: gamma")
