"""How often the intervals of a fit to wear cover the truth, and its test cries wolf."""

import argparse

import numpy as np

import firstpassage as fp
from tests.fitting.wear import TIMES, Truth, wear_of

THRESHOLD, SHARES = 10.0, (0.01, 0.1, 0.5)
#: The true model, the units in a data set, and the data sets.
CASES = {
    "gamma": (Truth(0), 15, 1000),
    "inverse Gaussian": (Truth(0.5), 15, 1000),
    "gamma, unit speeds": (Truth(0, 0.19), 15, 1000),
    "inverse Gaussian, unit speeds": (Truth(0.5, 0.19), 15, 1000),
    "the same, with a spread of only 0.03": (Truth(0.5, 0.03), 15, 300),
    "the same, with 0.19 and β = 1.3": (Truth(0.5, 0.19, 1.3), 15, 300),
    "free α of 0.62": (Truth(0.62), 15, 300),
    "free α of 0.62, unit speeds": (Truth(0.62, 0.19), 15, 300),
    "inverse Gaussian, speeds of 5 units": (Truth(0.5, 0.19), 5, 300),
    "gamma, 1 unit": (Truth(0), 1, 1000),
}


def measure(truth: Truth, units: int, runs: int) -> str:
    """The coverage at each share, the share of 10% lives under their limit, and of false alarms."""
    lives, held, alarms = [truth.life(THRESHOLD, p) for p in SHARES], [], []
    for seed in range(runs):
        if (fit := truth.fit(truth.wear(units, seed))).converged:
            low, high = fit.lifetime(THRESHOLD).ppf_interval(SHARES)
            held.append([*((low <= lives) & (lives <= high)), lives[1] < low[1]])
            alarms.append(bool(fit.goodness.faults))
    shares = "".join(f"{share:8.1%}" for share in (*np.mean(held, axis=0), np.mean(alarms)))
    return f"{shares}{runs - len(held):8}"


def rounding_bias(step: float, every: int, runs: int) -> str:
    """The share of increments that round to 0, and the error of the 10% life."""
    truth, zeros, lives = Truth(0), [], []
    for seed in range(runs):
        values = np.round(truth.readings(15, seed) / step)[:, ::every] * step
        fit = fp.fit(wear_of(TIMES[::every], values, resolution=step), "gamma", warn=False)
        zeros.append(np.mean(np.diff(values) == 0))
        lives.append(fit.lifetime(THRESHOLD).ppf(0.1) / truth.life(THRESHOLD, 0.1) - 1)
    return (
        f"{np.mean(zeros):.0%} of increments are 0, and the 10% life errs by {np.mean(lives):+.1%}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="words in the name of a case")
    options = parser.parse_args()
    print(f"{'95% intervals of the life at':40}      1%     10%     50%   under  alarms  failed")
    for name, (truth, units, runs) in CASES.items():
        if options.only in name:
            print(f"{name:40}{measure(truth, units, runs)}", flush=True)
    roundings = (0.1, 1), (0.25, 1), (0.5, 1), (0.5, 4)
    for step, every in roundings if options.only in "rounded" else ():
        print(f"rounded to {step}, one reading in {every}: {rounding_bias(step, every, 100)}")


if __name__ == "__main__":
    main()
