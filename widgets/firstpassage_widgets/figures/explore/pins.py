"""The pinned scenarios of Explore: their laws, and what their cards say."""

from __future__ import annotations

import dataclasses
import math
import re
from typing import Any

import firstpassage as fp

from ... import style
from ...budget import affordable
from ...numerals import plain
from ...wording import describe, values_of
from .held_axes import Pilot
from .margins import ExactLaw, Law

#: A pin whose exact law is out of reach is drawn from at most this many events.
SAMPLED = 100_000
_UNUSED: dict[str, float | str] = {"drift": 0.0, "truncation": math.inf, "jump rate": 0.0}


def same_law(one: fp.Settings, other: fp.Settings) -> bool:
    """Whether they differ in nothing but the run."""
    return all(getattr(one, x) == getattr(other, x) for x in ("process", "boundary", "horizon"))


def solve(settings: fp.Settings, rough: Law) -> Law:
    """A pin's law at its best, on the bins of a rough one."""
    if exact := ExactLaw.of(rough.summary, rough.exact):
        return Law(rough.summary, exact)
    larger = affordable(dataclasses.replace(settings, size=SAMPLED, method="direct"), SAMPLED)
    return Law(fp.summarize(*larger.arguments, bins=rough.summary.bins))


class Pin:
    """Keeps what was computed for one pinned scenario. Two jobs may use it at once."""

    def __init__(self, settings: fp.Settings) -> None:
        self.settings = settings
        self._pilot: Pilot | None = None
        self._rough: Law | None = None
        self._solved: Law | None = None

    def pilot(self) -> Pilot:
        if self._pilot is None:
            try:
                self._pilot = Pilot.of(self.settings)
            except ValueError as error:
                raise ValueError(f"Remove the pin that cannot be drawn. {error}") from None
        return self._pilot

    def at_once(self, bins: fp.Bins) -> Law:
        """What needs no wait. On an axis that has changed, that is the pilot."""
        solved = self._solved
        for law in (solved, self._rough):
            if law and law.summary.bins == bins:
                return law
        law = self._rough = Law(fp.Summary.of(self.pilot().events, bins), solved and solved.exact)
        return law

    def solved(self, bins: fp.Bins) -> Law:
        law = self._solved
        if law is None or law.summary.bins != bins:
            law = self._solved = solve(self.settings, self.at_once(bins))
        return law


def differences(pin: fp.Settings, now: fp.Settings) -> str:
    """What a pin has that the current scenario has not, in words."""
    then, present = values_of(pin.process, now.process), values_of(now.process, pin.process)
    akin = type(pin.process.parts.base) is type(now.process.parts.base)
    akin &= ("α" in then) == ("α" in present)
    names = [name for name in then | present if name in then or name in _UNUSED] if akin else []
    values = [(x, *((_UNUSED | each).get(x, "none") for each in (then, present))) for x in names]
    values.append(("horizon", pin.horizon, now.horizon))
    reshaped = pin.boundary != now.boundary
    if pin.boundary.is_constant and now.boundary.is_constant:
        reshaped = False
        values.append(("b", pin.boundary.start, now.boundary.start))
    told = [(name, *_told_apart(a, b)) for name, a, b in values if a != b]
    if len(told) == 1 and akin and not reshaped:
        return "{} = {} (now {})".format(*told[0])
    parts = [describe(pin.process, named=True)] * (not akin) + [
        f"{name} = {was}" for name, was, _ in told
    ]
    parts = [_unbroken(part) for part in parts]
    return ", ".join(parts + ["other boundary"] * reshaped) or "the same as now"


def _unbroken(words: str) -> str:
    """So that a card's lines break between the parameters."""
    return re.sub(
        " = |(?<=jump) ", lambda found: found[0].replace(" ", "\N{NO-BREAK SPACE}"), words
    )


def _told_apart(then: Any, now: Any) -> tuple[str, str]:
    if isinstance(then, str):
        return then, now
    digits = next((n for n in range(4, 17) if plain(then, n) != plain(now, n)), 17)
    return plain(then, digits), plain(now, digits)


def numbers(law: Law | None) -> str:
    """A pin's headline."""
    if law is None:
        return "…"
    summary, exact = law
    if exact:
        crept, censored, mean, kind = exact.crept, exact.censored, exact.time, "exact"
        kind += f" ± {plain(100 * exact.error, 1)}%" * bool(exact.error)
    else:
        crept, censored = summary.creep_frequency, summary.censored / summary.size
        mean, kind = summary.moments["time"].mean, f"from {summary.size:,} events"
    words = f"{style.percent(crept)} creep · mean τ {plain(mean, 4)}"
    if summary.atoms.times.size:
        stepped = summary.atoms.counts.sum() / summary.size
        if exact:
            stepped = exact.atoms[1][exact.atoms[0] <= exact.horizon].sum()
        where = "on steps" if summary.process.parts.base else "in atoms"
        words += f" · {style.percent(stepped)} {where}"
    if summary.horizon < math.inf:
        words = words.replace("τ", f"min(τ, {plain(summary.horizon, 6)})")
        words += f" · {style.percent(censored)} censored"
    return f"{words} · {kind}"


def card(index: int, pin: fp.Settings, law: Law | None, now: fp.Settings) -> dict[str, Any]:
    """All that `PinCards` shows of a pin."""
    letter, colour, dashes = style.PINS[index]
    return {
        "letter": letter,
        "colour": colour,
        "dashes": " ".join(map(str, dashes)),
        "differs": differences(pin, now),
        "numbers": numbers(law),
        "current": same_law(pin, now),
    }
