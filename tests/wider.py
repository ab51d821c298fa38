"""The reference cases with rising boundaries and other processes. A lattice made their figures."""

import json

import numpy as np
from scipy import stats

import firstpassage as fp
from tests.law import REFERENCE, frequency_score, mean_score

CASES = json.loads((REFERENCE / "wider.json").read_text())
_BASES = {"tempered_stable": fp.TemperedStable, "gamma": fp.Gamma, "none": lambda: None}
#: The example of the authors' follow-up, over the level 5, and its mean time.
FOLLOW_UP = fp.Subordinator(
    fp.TemperedStable(0.65, 1, 1), truncation=1, jump_rate=0.25, jump_sizes=stats.pareto(4)
)
FOLLOW_UP_MEAN = 5.81182


def case_name(case):
    return f"{CASES.index(case)}-{case['process']['kind']}"


def scenario_of(case):
    """The process, the boundary and the horizon of a case."""
    fields = dict(case["process"])
    added = {
        name: fields.pop(name) for name in ("drift", "truncation", "jump_rate") if name in fields
    }
    if "jump_mean" in fields:
        added["jump_sizes"] = stats.expon(scale=fields.pop("jump_mean"))
    base = _BASES[fields.pop("kind")](**fields)
    process = fp.Subordinator(base, **added) if added else base
    return process, fp.PiecewiseLinear(case["times"], case["levels"]), case["horizon"]


def reference_scores(events, case):
    """How many standard errors each figure of a case is from the events'."""
    scores = {"mean_time": mean_score(events.time, case["mean_time"])}
    for field in ("gap", "overshoot"):
        weight = -np.expm1(-case["p"] * getattr(events, field)) * events.jumped
        scores[field] = mean_score(weight, case[f"mean_one_minus_exp_{field}"])
    scores["creep_probability"] = frequency_score(events.crept, case["creep_probability"])
    for k, chance in enumerate(case["survival_at_eighths"], 1):
        outlasted = events.censored | (events.time > k * case["horizon"] / 8)
        scores[f"survival {k}"] = frequency_score(outlasted, chance)
    return scores
