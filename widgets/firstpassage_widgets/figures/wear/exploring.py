"""A fit as a scenario for Explore."""

import math

import firstpassage as fp

from ...controls.accommodating import accommodate
from ...numerals import plain
from ...scenario import Scenario
from ...wording import inverse_gaussian_of


def explore(scenario: Scenario, fit: fp.Fit, threshold: float) -> None:
    """Set the fitted process and the wear that it must cross, and say what Explore leaves out."""
    age, start, *_ = fit.start
    room = abs(threshold - start)
    whose = f"This is the fitted wear of a unit{' of median speed' * fit.unit_speeds}"
    remarks = [f"{whose}, which fails on going from {start:.4g} to {threshold:g}."]
    # The data's own units are better, if they are within the sampler's range.
    try:
        process, level = _rounded(fit.process), float(f"{room:.6g}")
        scenario.tried(process=process, boundary=level, method="direct")
        remarks += [_on_the_clock(fit, threshold)] if fit.time_power else []
    except ValueError:
        process, level = _rounded(fit.scaled_process(room)), 1.0
        remarks.append("That is the unit of wear, and the mean wear is the clock.")
    remarks += [f"Time here counts from the age {age:g}."] * bool(age)
    scenario.fits += 1
    accommodate(scenario, process=process, boundary=level, horizon=math.inf)
    scenario.remark = " ".join(filter(None, [*remarks, scenario.remark]))


def _on_the_clock(fit: fp.Fit, threshold: float) -> str:
    median = fit.lifetime(threshold).median()
    clock = median**fit.power - fit.start.age**fit.power
    return (
        f"Its clock is the age to the power {fit.power:.4g}, so the 50% life of {plain(median, 4)} "
        f"is the time {plain(clock, 4)} here."
    )


def _rounded(process: fp.Process) -> fp.Process:
    """With digits that fit the controls."""
    own = inverse_gaussian_of(process)
    values = {name: float(f"{x:.6g}") for name, x in (own or process.parameters()).items()}
    return (
        fp.TemperedStable.inverse_gaussian(**values) if own else process.with_parameters(**values)
    )
