"""The family's own formulas and tables, against the library's processes."""

import numpy as np
import pytest

from firstpassage.fitting.rises import Rises


@pytest.mark.parametrize("alpha", [0, 0.001, 0.3, 0.5, 0.9, 0.999])
def test_the_density_and_both_tails_are_the_process_s(alpha):
    rises, rng = Rises(alpha, -1.0), np.random.default_rng(0)
    process = rises.process(0.0)
    assert (process.mean(), process.var()) == pytest.approx((1, np.exp(-1)))
    # One level for all, levels that share a grid, and too few for any table.
    for log_x in np.full(100, 4.0), rng.uniform(-2.2, -2, 200), np.array([-20.0, 0.0, 9.0]):
        log_mean = log_x + rises.width(log_x) * np.sinh(rng.uniform(-4, 2, log_x.size))
        tails = np.array(process.log_tails(np.exp(log_mean), log_x))
        assert rises.log_tails(log_mean, log_x) == pytest.approx(tails, rel=1e-4, abs=3e-6)
        density = process.log_x_pdf(np.exp(log_mean), log_x)
        assert rises.log_x_pdf(log_mean, log_x) == pytest.approx(density, rel=1e-8, abs=2e-6)


def test_alpha_goes_to_the_gamma_process_without_a_break():
    at = [Rises(alpha, 0.0).log_x_pdf(np.ones(1), np.zeros(1))[0] for alpha in np.arange(5) / 2000]
    assert np.diff(at) == pytest.approx([at[1] - at[0]] * 4, rel=0.01)
