"""The Check view outside the paper."""

from scipy import stats

import firstpassage as fp
import firstpassage_widgets as widgets
from tests.law import LEVEL


def test_the_view_offers_what_applies_and_says_what_is_missing():
    claims = fp.Subordinator(None, jump_rate=1.0, jump_sizes=stats.expon(scale=0.5))
    scenario = widgets.Scenario()
    scenario.load(fp.Settings(claims, fp.Linear(1.0, 0.6), size=3000, horizon=10.0))
    view = widgets.Check(scenario, returns=True, untempered=True)
    view.wait()
    assert min(view.reports["sampler"].adjusted.values()) > LEVEL
    assert view.reports["returns"].failed
    assert set(view.reports) == {"sampler", "returns"}
    assert "the direct method is tested alone" in view.contents()[1][0]
    assert "from a lattice, with a measured error" in view.contents()[1][0]
    assert view.figures["joint"].title.text == "Undershoot by period"
    shown = {x: view.control(x).visible for x in ("minimum", "untempered", "printed", "grid")}
    assert shown == {"minimum": True, "untempered": True, "printed": False, "grid": True}
