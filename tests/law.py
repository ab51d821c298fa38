"""Judging a sample by its law, in standard errors."""

import json
from pathlib import Path

import numpy as np
from scipy import stats

import firstpassage as fp

#: A correct sampler passes this many standard errors once in 150,000 comparisons, and the whole
#: suite makes a few thousand.
LIMIT = 4.5
#: The same chance, as a p-value.
LEVEL = 2 * stats.norm.sf(LIMIT)

REFERENCE = Path(__file__).parent / "reference"
CASES = json.loads((REFERENCE / "laws.json").read_text())
_KINDS = {
    "constant": fp.Constant,
    "linear": fp.Linear,
    "exponential": fp.Exponential,
    "piecewise": fp.PiecewiseLinear,
}


def case_name(case):
    return f"{case['boundary']['kind']}-{case['alpha']}-{case['q']}"


def scenario_of(case):
    """The process and the boundary of a reference case."""
    shape = dict(case["boundary"])
    boundary = _KINDS[shape.pop("kind")](**shape)
    return fp.TemperedStable(case["alpha"], case["theta"], case["q"]), boundary


def mean_score(values, exact):
    """How many standard errors the mean of ``values`` is from ``exact``."""
    values = np.asarray(values, float)
    error = values.mean() - exact
    return abs(error) / (values.std(ddof=1) / np.sqrt(values.size)) if error else 0.0


def frequency_score(flags, chance):
    """The same for a frequency, by the exact binomial test, so that rare events count too."""
    p_value = stats.binomtest(int(np.sum(flags)), np.size(flags), float(chance)).pvalue
    return stats.norm.isf(p_value / 2)


def ks_score(sample, other):
    """The same for a KS test, against a distribution function or a second sample."""
    return stats.norm.isf(stats.kstest(sample, other, method="asymp").pvalue / 2)


def reference_scores(events, case):
    """The score of every figure of a reference case, by name."""
    p, jumped = case["p"], events.jumped
    gap_weight = np.exp(-p * events.gap) * jumped
    means = {
        "mean_time": events.time,
        "mean_exp_gap_on_jumps": gap_weight,
        "mean_exp_overshoot_on_jumps": np.exp(-p * events.overshoot) * jumped,
        "mean_time_exp_gap_on_jumps": events.time * gap_weight,
    }
    scores = {name: mean_score(values, case[name]) for name, values in means.items()}
    scores["creep_probability"] = frequency_score(events.crept, case["creep_probability"])
    for chance, quantile in case["time_quantiles"].items():
        scores[f"quantile {chance}"] = frequency_score(events.time <= quantile, chance)
    return scores


def assert_scores(scores):
    assert scores
    assert not {name: score for name, score in scores.items() if not score < LIMIT}


def assert_invariants(events):
    """What holds for every single event."""
    jumped, crossed = events.jumped, ~events.censored
    for name, column in events.columns().items():
        assert not np.isnan(column).any(), name
    assert (np.isfinite(events.time) & (events.time > 0)).all()
    assert (events.time <= events.horizon).all()
    assert ((events.undershoot >= 0) & (events.undershoot <= events.level)).all()
    assert (events.level <= events.position)[crossed].all()
    # Added jumps alone leave a path at 0 until the first.
    assert np.isfinite(events.log_undershoot).all() or events.process.parts.base is None
    assert np.isfinite(events.log_gap[~events.crept]).all()
    assert np.isfinite(events.log_overshoot[jumped]).all()
    assert np.isneginf(events.log_gap[events.crept]).all()
    assert np.isneginf(events.log_overshoot[~jumped]).all()
    assert (events.undershoot == events.position)[~jumped].all()
    assert not (events.crept & events.censored).any()
    around = events.boundary(np.multiply.outer([1 - 1e-12, 1, 1 + 1e-12], events.time))
    slack = 1e-9 * np.maximum(events.boundary.start, events.level)
    assert (abs(events.undershoot + events.gap - events.level) <= slack).all()
    assert (events.level <= around.max(axis=0) + slack).all()
    assert (events.level >= around.min(axis=0) - slack).all()


def two_sample_scores(first, second):
    """Compare two samples in each field, and in combinations that test the joint law."""

    def views(events):
        jumped = events.jumped
        time, log_gap = events.time[jumped], events.log_gap[jumped]
        return {
            "time": events.time.astype(np.float32),
            "time of jumps": time.astype(np.float32),
            "gap over undershoot": log_gap - events.log_undershoot[jumped],
            "overshoot": events.log_overshoot[jumped],
            "jump over gap": events.log_overshoot[jumped] - log_gap,
            "gap and time": np.log(time) + log_gap * (1 - events.process.alpha),
        }

    mine, theirs = views(first), views(second)
    scores = {name: ks_score(mine[name], theirs[name]) for name in mine if len(mine[name]) > 20}
    table = [[e.crept.sum(), (~e.crept).sum()] for e in (first, second)]
    return scores | {"creeping": stats.norm.isf(stats.fisher_exact(table).pvalue / 2)}
