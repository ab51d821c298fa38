import math
import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special, stats

import firstpassage as fp
from firstpassage._process import jump_sizes
from tests.law import LIMIT, frequency_score, ks_score, mean_score

GAMMA, TEMPERED = fp.Gamma(1, 2), fp.TemperedStable(0.6, 1, 2)
EXPON = stats.expon(scale=0.5)
HISTOGRAM = stats.rv_histogram(([0, 1, 3], [-1, 0, 1, 2]), density=False)
TABLE = stats.rv_discrete(values=([0.5, 2], [0.25, 0.75]))
FULL = fp.Subordinator(GAMMA, drift=0.5, jump_rate=1, jump_sizes=EXPON)


def jumps(law, rate=1.0):
    return fp.Subordinator(None, jump_rate=rate, jump_sizes=law)


def test_parameters_are_listed_and_changed_by_name():
    assert TEMPERED.parameters() == {"alpha": 0.6, "theta": 1, "q": 2}
    assert list(FULL.parameters()) == ["shape", "rate", "drift", "truncation", "jump_rate"]
    assert GAMMA.with_parameters(rate=3, drift=0.3) == fp.Subordinator(fp.Gamma(1, 3), 0.3)
    assert FULL.with_parameters(**FULL.parameters()) == FULL
    assert FULL.with_parameters(drift=0, jump_rate=0) == GAMMA
    assert jumps(EXPON).with_parameters(jump_rate=2) == jumps(EXPON, 2)
    with pytest.raises(TypeError, match=r"alpha is no parameter .* shape, rate, drift"):
        GAMMA.with_parameters(alpha=0.5)


def test_equal_laws_make_equal_processes():
    assert len({jumps(stats.gamma(2, 0, 3)), jumps(stats.gamma(scale=3.0, a=np.float64(2)))}) == 1
    other = stats.rv_histogram(([0, 1, 3.1], [-1, 0, 1, 2]), density=False)
    laws = [EXPON, stats.expon(0.5), stats.halfnorm(scale=0.5), HISTOGRAM, other, TABLE]
    processes = [jumps(law) for law in laws]
    assert len(set(processes)) == len(laws)
    assert pickle.loads(pickle.dumps(processes)) == processes
    assert set(pickle.loads(pickle.dumps(processes))) == set(processes)


def test_the_repr_is_python():
    assert repr(FULL) == (
        "Subordinator(base=Gamma(shape=1.0, rate=2.0), drift=0.5, jump_rate=1.0, "
        "jump_sizes=stats.expon(scale=0.5))"
    )
    assert jump_sizes.named(stats.pareto(4, scale=2)) == ("pareto", (4,), {"scale": 2})
    assert jump_sizes.named(HISTOGRAM()) is None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"base": "gamma"}, "base must be a TemperedStable, a Gamma or None, got str"),
        ({"base": FULL}, "one Subordinator"),
        ({"base": None, "drift": 1}, "never jumps"),
        ({"base": None, "truncation": 1, "jump_rate": 1, "jump_sizes": EXPON}, "truncation must"),
        ({"base": GAMMA, "jump_rate": 1}, "needs jump_sizes"),
        ({"base": GAMMA, "jump_sizes": EXPON}, "jump_rate must be above 0"),
        ({"base": GAMMA, "drift": -1}, "drift must be from 0"),
        ({"base": GAMMA, "truncation": math.nan}, "truncation must be at least"),
    ],
)
def test_bad_parts_are_refused(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        fp.Subordinator(**arguments)


@pytest.mark.parametrize(
    ("law", "message"),
    [
        (stats.expon, "call it with its parameters"),
        (stats.multivariate_normal([1, 1]), "multivariate"),
        (stats.gamma([1, 2]), "a number for each parameter"),
        (stats.gamma(-1), "SciPy does not allow"),
        (stats.expon(scale=math.nan), "SciPy does not allow"),
        (stats.norm(100, 1), "above 0 for certain"),
        (stats.poisson(3), "above 0 for certain"),
        (stats.poisson(3, loc=0.5), "whole loc"),
        (stats.Uniform(a=1, b=2), "newer kind"),
        (2.0, "rv_discrete"),
    ],
)
def test_bad_jump_sizes_are_refused(law, message):
    with pytest.raises((TypeError, ValueError), match=f"jump_sizes .*{message}"):
        jumps(law)


WIDE = np.geomspace(1e-200, 1e200, 11)
TRANSFORMS = {
    "expon": (EXPON, [-1.99, -1e-30, *WIDE], lambda u: u / (2 + u)),
    "spiked": (stats.gamma(1e-3), WIDE, lambda u: -np.expm1(-1e-3 * np.log1p(u))),
    "narrow": (stats.gamma(1e7), [-1e-6, *WIDE], lambda u: -np.expm1(-1e7 * np.log1p(u))),
    "levy": (stats.levy(), WIDE, lambda u: -np.expm1(-np.sqrt(2 * u))),
    "pareto": (stats.pareto(0.01), [1e-250, 1e-30], lambda u: u**0.01 * math.gamma(0.99)),
    "halfnorm": (stats.halfnorm(), [-30, -1, 9], lambda u: 1 - special.erfcx(u / 2**0.5)),
    "beta": (stats.beta(0.1, 0.1), [-30, 0.1, 30], lambda u: 1 - special.hyp1f1(0.1, 0.2, -u)),
    "histogram": (HISTOGRAM, [-3, 2], lambda u: 1 + np.expm1(-u) * (1 + 3 * np.exp(-u)) / 4 / u),
    "table": (TABLE, [-3, 1e-30, 2], lambda u: -(np.expm1(-u / 2) + 3 * np.expm1(-2 * u)) / 4),
    "geom": (stats.geom(1e-5), [-5e-6, 1e-30, 3], lambda u: np.expm1(u) / (np.expm1(u) + 1e-5)),
}


@pytest.mark.parametrize("name", TRANSFORMS)
def test_the_laplace_exponent_of_added_jumps(name):
    law, u, exact = TRANSFORMS[name]
    assert jumps(law, 3).laplace_exponent(u) == pytest.approx(3 * exact(np.array(u)), 1e-10, 0)


@given(st.floats(-50, 50), st.floats(-3, 3), st.floats(-60, 60))
def test_the_laplace_exponent_at_any_scale(log_scale, log_shape, log_u):
    scale, shape, u = 10.0**log_scale, 10.0**log_shape, 10.0**log_u
    process = jumps(stats.gamma(shape, scale=scale))
    exact = -math.expm1(-shape * math.log1p(u * scale))
    assert process.laplace_exponent(u) == pytest.approx(exact, 1e-10, 0)
    assert process.mean_rate == pytest.approx(shape * scale, 1e-10, 0)


@pytest.mark.parametrize(
    ("process", "u"),
    [
        (jumps(EXPON), -2),
        (jumps(stats.lognorm(0.1)), -1e-9),
        (jumps(stats.pareto(9)), -1e-100),
        (jumps(stats.geom(0.5)), -1),
        (fp.Subordinator(TEMPERED, drift=1), -2.1),
        (FULL, math.nan),
    ],
)
def test_an_infinite_exponential_moment_is_refused(process, u):
    with pytest.raises(ValueError, match="u must"):
        process.laplace_exponent([1, u])


@pytest.mark.parametrize(
    "base", [GAMMA, TEMPERED, fp.TemperedStable(0.999), fp.TemperedStable(0.001)]
)
def test_a_truncated_base_against_quadrature(base):
    process, alpha = fp.Subordinator(base, truncation=0.3), base.index
    constant = base.shape if base is GAMMA else alpha / math.gamma(1 - alpha)

    def against_levy(over_x):
        def f(x):
            return constant * over_x(x) * math.exp(-base.tempering * x)

        return integrate.quad(f, 0, 0.3, weight="alg", wvar=(-alpha, 0), epsabs=0, epsrel=1e-12)[0]

    u = np.array([-100, -1, 1e-200, 5, 300])
    exact = [against_levy(lambda x, v=v: v * special.exprel(-v * x)) for v in u]
    assert process.laplace_exponent(u) == pytest.approx(exact, 1e-10, 0)
    for order in (1, 2, 7):
        exact = against_levy(lambda x, n=order: x ** (n - 1))
        assert process.cumulant(order, 2) == pytest.approx(2 * exact, 1e-10, 0)
    x = 0.3 - 1e-12
    density = constant * 0.3 ** (-1 - alpha) * math.exp(-0.3 * base.tempering)
    expected = [math.inf, density * (0.3 - x), 0, 0]
    assert process.levy_tail([0, x, 0.3, 9]) == pytest.approx(expected, 1e-9, 0)


def test_the_parts_add_up():
    assert FULL.mean_rate == 1.5
    assert FULL.var([0, 2]) == pytest.approx([0, 1.5], 1e-13)
    assert FULL.moment(2) == pytest.approx(0.75 + 1.5**2, 1e-13)
    assert FULL.levy_tail(1) == pytest.approx(special.exp1(2) + math.exp(-2), 1e-13)
    exact = [[0, 1 + math.log(2) + 0.5, math.inf]]
    assert FULL.laplace_exponent([[0, 2, math.inf]]) == pytest.approx(np.array(exact), 1e-13)


@pytest.mark.parametrize(
    ("law", "mean", "square"),
    [
        (stats.pareto(1), math.inf, math.inf),
        (stats.pareto(2), 2, math.inf),
        (stats.pareto(2.001), 2.001 / 1.001, 2001),
        (stats.fisk(2), math.pi / 2, math.inf),
        (stats.lognorm(10), math.exp(50), math.exp(200)),
        (stats.zipf(2.5), special.zeta(1.5) / special.zeta(2.5), math.inf),
        (stats.poisson(1e6, loc=1), 1e6 + 1, (1e6 + 1) ** 2 + 1e6),
        (stats.randint(1, 10**9 + 1), 5e8 + 0.5, (1e9 + 1) * (2e9 + 1) / 6),
        (stats.truncnorm(-1, 1, loc=2), 2, 4 + stats.truncnorm(-1, 1).var()),
    ],
)
def test_moments_are_right_or_infinite(law, mean, square):
    process = jumps(law)
    assert [process.mean_rate, process.var()] == pytest.approx([mean, square], 1e-10)
    assert process.moment(3, [0, 1e-320]).tolist()[0] == 0
    assert (process.moment(3) == math.inf) == (square == math.inf or square == 2001)


def test_a_late_cutoff_is_no_heavy_tail():
    class Cut(stats.rv_continuous):
        def _pdf(self, x):
            return stats.invgauss.pdf(x, 1e12)

        def _cdf(self, x):
            return stats.invgauss.cdf(x, 1e12)

    assert jumps(Cut(a=0)).mean_rate == pytest.approx(1e12, 1e-9)


SAMPLED = [
    FULL,
    fp.Subordinator(TEMPERED, 0.2, 0.3, 2, stats.pareto(1.5)),
    fp.Subordinator(GAMMA, truncation=0.2),
    jumps(HISTOGRAM, 2),
    jumps(TABLE),
    jumps(stats.geom(0.6)),
]


@pytest.mark.parametrize("process", SAMPLED, ids=range(len(SAMPLED)))
def test_paths_have_independent_rises_with_the_laplace_transform(process):
    late, start, early = process.path([1.5, 0, 0.5], 20_000, rng=1).T
    assert not start.any()
    psi = process.laplace_exponent([1, 2])
    weights = np.exp(-2 * early - (late - early))
    assert mean_score(weights, math.exp(-psi[1] / 2 - psi[0])) < LIMIT
    assert mean_score(weights, math.exp(-1.1 * (psi[1] / 2 + psi[0]))) > LIMIT


def test_a_compound_poisson_sum_across_blocks(monkeypatch):
    monkeypatch.setattr(jump_sizes, "_BLOCK", 101)
    draws = jumps(EXPON, 2).sample([0, 1.0], (5000, 2), rng=2)
    assert not draws[:, 0].any()
    assert frequency_score(draws[:, 1] == 0, math.exp(-2)) < LIMIT
    rng = np.random.default_rng(3)
    assert ks_score(draws[:, 1], rng.gamma(rng.poisson(2, 20_000), 0.5)) < LIMIT
    assert ks_score(draws[:, 1], rng.poisson(2, 20_000) * EXPON.rvs(20_000, rng)) > LIMIT


def test_many_jumps_take_little_memory():
    tracemalloc.start()
    total = jumps(EXPON, 1e7).sample(1.0, rng=4)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert abs(total - 5e6) < LIMIT * math.sqrt(5e6)
    assert peak < 2e7


def test_sample_refuses_what_is_out_of_reach():
    with pytest.raises(ValueError, match=r"t must be at most 1e\+09 .* added jumps"):
        jumps(EXPON).sample(1e10)
    with pytest.raises(ValueError, match=r"t must be at most .* Raise the truncation"):
        fp.Subordinator(TEMPERED, truncation=1e-15).sample(1.0)
    with pytest.raises(ValueError, match="truncation must be at most"):
        fp.Subordinator(fp.TemperedStable(0.01), truncation=1e200).sample(1.0)
    for process in (FULL, GAMMA):
        with pytest.raises(ValueError, match=r"^t of shape \(2,\) must broadcast"):
            process.sample([1, 2], 3)
    assert FULL.sample(1.0, 0).shape == (0,)


def test_threads_share_a_process():
    process = fp.Subordinator(GAMMA, jump_rate=3, jump_sizes=stats.lognorm(0.77))

    def work(seed):
        return [process.laplace_exponent(1.0), process.var(), *process.sample(1.0, 500, seed)]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(8))) == [work(seed) for seed in range(8)]
