import numpy as np
import pytest

import firstpassage as fp
from firstpassage._process.marginals import log_marginal
from firstpassage.checks import WRONG_SAMPLERS
from firstpassage.checks.stepping import in_steps
from tests.law import LEVEL


@pytest.mark.parametrize("name", WRONG_SAMPLERS)
def test_each_wrong_sampler_is_rejected(name):
    wrong = WRONG_SAMPLERS[name]
    process, boundary, horizon = wrong.example
    events = wrong(process, boundary, 30_000, 0, horizon=horizon)
    assert (len(events), events.method) == (30_000, name)
    assert fp.check(events, level=LEVEL).failed


@pytest.mark.parametrize("name", WRONG_SAMPLERS)
def test_a_wrong_sampler_keeps_to_its_seed_and_horizon(name):
    wrong = WRONG_SAMPLERS[name]
    process, boundary, horizon = wrong.example
    first, second = (wrong(process, boundary, 51, 1, horizon=min(horizon, 1.9)) for _ in range(2))
    assert np.array_equal(first.log_undershoot, second.log_undershoot)
    assert first.time.max() <= first.horizon == min(horizon, 1.9)


def test_the_misprint_is_the_only_fault_of_the_printed_sampler():
    process, boundary, _ = WRONG_SAMPLERS["printed TS-Alg"].example
    rng = np.random.default_rng(2)
    mended = in_steps(process, boundary, 100_000, rng, misprint=False)
    assert fp.check(fp.Events(**mended.columns(), process=process, boundary=boundary), level=LEVEL)
    # At α = 1/2 and ξ = 1 the mean is 1/2, and as printed 7% less.
    printed = np.exp(log_marginal(0.5, 1.0, np.zeros(10**6), rng, misprint=True))
    assert round(1 - 2 * printed.mean(), 2) == 0.07


def test_a_sampler_refuses_where_it_would_be_right():
    wrong = WRONG_SAMPLERS["untempered jump"]
    assert not wrong.applies(fp.TemperedStable(0.5), 1.0)
    with pytest.raises(ValueError, match="'untempered jump' needs q > 0"):
        wrong(fp.TemperedStable(0.5), 1.0, 100)
