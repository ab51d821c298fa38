"""The samplers of the Check view: how each looks, and its test."""

import dataclasses
import math

import firstpassage as fp
from firstpassage.checks import WRONG_SAMPLERS

from ... import style
from ...budget import affordable
from ...numerals import plain
from .plots import Look
from .verdicts import Tested

MOST_EVENTS, _MOST_WRONG, _MOST_WALKS, _MOST_STEPS = 200_000, 100_000, 20_000, 2e7
LOOKS = {
    "sampler": Look("exact", style.JUMP),
    "grid": Look("grid", style.CREEP, (6, 4)),
    "printed": Look("printed", style.GREEN, (2, 2)),
    "independent": Look("independent", style.INK, (7, 3, 2, 3)),
    "no_creeping": Look("no creep", style.AMBER, (10, 3)),
    "untempered": Look("untempered", style.SKY, (4, 2)),
    # The printed TS-Alg never runs beside these, so its colour is free.
    "returns": Look("no returns", style.GREEN, (8, 3)),
    "minimum": Look("minimum", style.INK, (2, 3)),
    "no_drift_creeping": Look("drift jumps", style.AMBER, (2, 2)),
    "untruncated": Look("untruncated", style.SKY, (7, 3, 2, 3)),
}
#: The switches for samplers of the library's gallery, with its name for each.
WRONG = {
    "printed": "printed TS-Alg",
    "independent": "independent undershoot",
    "no_creeping": "never creeping",
    "untempered": "untempered jump",
    "returns": "returns ignored",
    "minimum": "running minimum",
    "no_drift_creeping": "drift never creeping",
    "untruncated": "truncation forgotten",
}


def offered(asked: fp.Settings) -> set[str]:
    """The switches whose sampler can make its mistake in a scenario."""
    scenario = asked.process, asked.boundary, asked.horizon
    return {who for who, name in WRONG.items() if WRONG_SAMPLERS[name].applies(*scenario)}


def other_method(settings: fp.Settings) -> fp.Settings | None:
    """The same by the other method, if that serves the scenario and is quick enough."""
    method = "paper" if settings.method == "direct" else "direct"
    try:
        other = affordable(dataclasses.replace(settings, method=method), MOST_EVENTS, 3.0)
    except ValueError:
        return None
    return other if other.size >= 20 else None


def try_exact(settings: fp.Settings, other: fp.Settings | None) -> Tested:
    """The scenario's own events, against those of the ``other`` method too."""
    events, second = settings.draw(), None
    if other is not None:
        second = fp.first_passage(*other.arguments[:3], [settings.seed, 1], *other.arguments[4:])
    report = fp.check(events, against=second)
    alone = (
        "The paper’s method needs a tempered stable base, which this process lacks, so the direct "
        "method is tested alone."
    ) * (not isinstance(settings.process.parts.base, fp.TemperedStable))
    name, passages = f"The {events.method} method", int((~events.censored).sum())
    return Tested(name, LOOKS["sampler"], alone, report, len(events), events.horizon, passages)


def try_grid(asked: fp.Settings, mesh: float) -> Tested:
    """The time grid, with as many walks as are quick."""
    scenario, horizon = (asked.process, asked.boundary), asked.horizon
    mean = fp.first_passage(*scenario, _size(asked, 1000), 0, horizon=horizon).time.mean()
    # A step of a truncated process is a run of the general loop.
    steps = _MOST_STEPS if asked.process.parts.truncation == math.inf else _MOST_STEPS / 10
    most = int(min(_MOST_WALKS, steps * mesh / mean))
    if most < 100:
        least = 100 * mean / steps
        raise ValueError(f"The mesh must be at least {plain(least, 2)} for this scenario.")
    size, seed = min(asked.size, most), [asked.seed, 2]
    report = fp.check(fp.grid_passage(*scenario, size, seed, mesh=mesh, horizon=horizon))
    remark = "It looks at the path only at multiples of the mesh."
    return Tested(f"Time grid of mesh {mesh:g}", LOOKS["grid"], remark, report, size)


def try_wrong(who: str, asked: fp.Settings) -> Tested:
    """A sampler of the gallery, or what it needs."""
    sampler = WRONG_SAMPLERS[WRONG[who]]
    name = sampler.name[0].upper() + sampler.name[1:]
    if not sampler.applies(asked.process, asked.boundary, asked.horizon):
        return Tested(name, LOOKS[who], f"It needs {sampler.needs}.")
    size, seed = _size(asked, _MOST_WRONG), [asked.seed, 3 + list(WRONG).index(who)]
    events = sampler(asked.process, asked.boundary, size, seed, horizon=asked.horizon)
    return Tested(name, LOOKS[who], sampler.mistake, fp.check(events), size)


def _size(asked: fp.Settings, most: int) -> int:
    return affordable(dataclasses.replace(asked, method="direct"), most, 5.0).size
