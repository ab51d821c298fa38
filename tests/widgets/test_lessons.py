"""Every number that a lesson states, computed."""

import re

import numpy as np
import pytest

import firstpassage as fp
from firstpassage import paper
from firstpassage_widgets.lessons import LESSONS


def spread(law):
    """The standard deviation of τ over its mean."""
    t = np.linspace(0, law.time_quantile(1 - 1e-9), 2001)
    return np.sqrt(np.trapezoid(2 * t * law.time_sf(t), t) / law.mean_time() ** 2 - 1)


def peak(quantile):
    mixture = paper.Mixture.at(0.9, fp.TemperedStable(0.9).ppf(quantile, log=True))
    return float(f"{np.exp(mixture.log_marginal(2, mixture.z))[0]:.2g}")


def claims(number, scenario):
    """The numbers of a lesson's task and explanation, in order."""
    law = fp.PassageLaw(scenario.process, scenario.boundary)
    if number == 1:
        faster = fp.PassageLaw(fp.TemperedStable(0.5, 2.0), scenario.boundary)
        return [scenario.theta, faster.process.theta, law.mean_time(), faster.mean_time()]
    if number == 2:
        assert law.undershoot_cdf(0.1) == pytest.approx(law.undershoot_sf(0.9))
        middle = law.undershoot_cdf(0.55) - law.undershoot_cdf(0.45)
        return [scenario.alpha, law.undershoot_cdf(0.1), middle, law.overshoot_sf(10), 10]
    if number == 3:
        return [law.creep_probability(), law.creep_probability_given_time(0.5), 0.5]
    if number == 4:
        heavy = fp.PassageLaw(fp.TemperedStable(0.5, q=100), scenario.boundary)
        return [scenario.q, 100, law.mean_time(), heavy.mean_time(), spread(law), spread(heavy)]
    if number == 5:
        rounded_up = 0.1 * law.time_sf(0.1 * np.arange(11)).sum()
        return [0.1, 0.1, rounded_up, law.mean_time(), law.creep_probability()]
    assert scenario.alpha == 0.9
    return [peak(0.99), 0.9999, peak(0.9999)]


@pytest.mark.parametrize("number", range(1, len(LESSONS) + 1))
def test_the_numbers_of_a_lesson(number):
    lesson = LESSONS[number - 1]
    stated = re.findall("<data>(.*?)</data>", lesson.task + lesson.explanation)
    computed = claims(number, lesson.set_up())
    for text, value in zip(stated, computed, strict=True):
        digits = len(text.rstrip("%").partition(".")[2])
        assert text == (f"{value:.{digits}%}" if "%" in text else f"{value:,.{digits}f}")
    words = " ".join([lesson.story, lesson.question, lesson.task, lesson.explanation])
    assert not re.search(r"\d(?!<var>)", re.sub("<data>.*?</data>", "", words))
