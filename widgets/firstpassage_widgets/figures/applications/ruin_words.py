"""The Ruin view's findings in words: its headline, its notes, and why a part is missing."""

import math

import numpy as np

from ...numerals import counted, plain
from .estimates import band_of, quotes
from .ruin_findings import Chances, Findings

Fact = tuple[str, str]

#: What may be missing, by its name in the findings' gaps.
_SAMPLED = {
    "by_capital": "ruin against capital",
    "by_horizon": "growth with the horizon",
    "deficit": "the deficit",
}
_EXACT = {
    "exact": _SAMPLED["by_capital"],
    "exact by horizon": _SAMPLED["by_horizon"],
    "exact deficit": _SAMPLED["deficit"],
    "needed": "the capital needed",
}


def when(horizon: float) -> str:
    """Such as "ever" and "by t = 10"."""
    return "ever" if horizon == math.inf else f"by t = {plain(horizon, 4)}"


def chance(probability: float) -> str:
    """A probability that someone chose, as a percentage unless it is tiny."""
    return (
        f"{plain(100 * probability, 6)}%"
        if probability >= 1e-4
        else plain(probability, 6).removeprefix("1·")
    )


def headline(found: Findings, draws: int) -> list[Fact]:
    """The probability, the capital needed, the safety loading and the effort."""
    if found.by_capital is None:
        return [_loading(found)]
    facts = [*_probability(found, found.by_capital), _needed(found), _loading(found)]
    if size := sample_size(found):
        asked = f"{draws:,} asked for" if size < draws else "for each point"
        facts.append((counted(size, "path"), asked))
    return facts


def sample_size(found: Findings) -> int:
    """The paths behind the least sampled of the probabilities of ruin."""
    parts = filter(None, (found.by_capital, found.by_horizon))
    return min((part.sampled.size for part in parts if part.sampled is not None), default=0)


def _probability(found: Findings, chances: Chances) -> list[Fact]:
    ruin, exact = f"ruin {when(found.question.horizon)}", chances.exact[chances.place]
    if found.question.is_unprofitable and exact == 1:
        return [("Certain", ruin)]
    if exact == 0:
        # A float ends near there.
        return [("Under 10⁻³⁰⁰", ruin)]
    facts = []
    if chances.sampled is not None:
        value, meaning = quotes(chances.sampled, chances.place)[0]
        facts.append((value, f"{ruin}; {meaning.replace('no path paid', 'none seen')}"))
        ruin = ""
    if np.isfinite(exact):
        facts.append((plain(exact, 5), f"{ruin}; exact" if ruin else "exact"))
    growth = found.by_horizon
    if not facts and growth is not None and growth.sampled is not None:
        # Ruin by an earlier time is a lower bound.
        earlier = np.searchsorted(growth.x, found.question.horizon, "right") - 1
        if (low := band_of(growth.sampled)[0][earlier]) > 0:
            return [(f"At least {plain(low, 2)}", f"{ruin}; from ruin {when(growth.x[earlier])}")]
    return facts or [("Not known" if found.whole else "…", ruin)]


def _needed(found: Findings) -> Fact:
    question = found.question
    purpose = f"capital for {chance(question.target)}"
    if found.needed is not None:
        return plain(found.needed, 5), f"{purpose}; exact"
    if question.is_unprofitable and question.horizon == math.inf:
        return "No amount will do", purpose
    low, high = _bracket(found)
    if high < math.inf:
        return f"{plain(low)} to {plain(high)}", f"{purpose}; by the points"
    if found.adjustment:
        most = -math.log(question.target) / found.adjustment
        return f"At most {plain(most, 4)}", f"{purpose}; by Lundberg"
    return (f"Over {plain(low)}", f"{purpose}; by the points") if low else ("Not known", purpose)


def _bracket(found: Findings) -> tuple[float, float]:
    """The last capital on the plot that is surely too little, and the first that is enough."""
    chances, target = found.by_capital, found.question.target
    assert chances is not None
    low, high = chances.exact, chances.exact
    if chances.sampled is not None:
        ends = chances.sampled.interval()
        trusted = chances.sampled.reliable | np.isfinite(chances.sampled.ceiling)
        low, high = (np.where(np.isnan(low) & trusted, end, low) for end in ends)
    short = chances.x[low > target].max(initial=-1.0)
    enough = chances.x[(high <= target) & (chances.x > short)].min(initial=math.inf)
    return max(float(short), 0.0), float(enough)


def _loading(found: Findings) -> Fact:
    mean, premium = found.question.claims.mean_rate, found.question.premium
    if not 0 < mean < math.inf:
        return "No safety loading", f"mean claims {plain(mean)}"
    loading = round(premium / mean - 1, 12)
    return f"{plain(100 * loading)}% safety loading", f"over mean claims of {plain(mean, 4)}"


def paths_note(found: Findings) -> str:
    """How many of the paths are ruined."""
    if not found.paths:
        return "working…" if found.paths is None else "out of reach; try an earlier horizon"
    ruined = sum(path.ruined for path in found.paths)
    return f"{ruined or 'none'} of {len(found.paths)} ruined {when(found.paths_end)}"


def points_note(found: Findings, chances: Chances | None, subject: str) -> str:
    """What a plot of probabilities is of, and what its marks mean or why it has none."""
    if chances is None:
        return "working…"
    if chances.sampled is None and not found.whole:
        return f"{subject}; sampling…"
    if chances.sampled is None:
        known = np.isfinite(chances.exact).any() or np.isfinite(chances.reference).any()
        return f"{subject}; not sampled" if known else "out of reach: see the note above"
    if chances.sampled.reliable.all():
        if (chances.sampled.value == 1).all():
            return f"{subject}; certain"
        if not chances.sampled.value.any():
            return f"{subject}; under 10⁻³⁰⁰"
        return f"{subject}; 95% intervals"
    is_bounded = np.isfinite(chances.sampled.ceiling)[~chances.sampled.reliable].all()
    return f"{subject}; hollow: {'95% bounds' if is_bounded else 'not reliable'}"


def remarks(found: Findings, method: str) -> list[str]:
    """A sentence for each thing that a reader would look for in vain."""
    question, gaps = found.question, found.gaps
    claims, for_ever = question.claims, question.horizon == math.inf
    said = []
    if question.is_unprofitable:
        cause = "The premium does not exceed the mean claims"
        cause = "The mean claims are infinite" if claims.mean_rate == math.inf else cause
        advice = " Set a horizon to see what capital buys." * for_ever
        said.append(f"{cause}, so ruin is certain in the end, and has no Lundberg bound.{advice}")
    elif not claims.tempering_limit:
        said.append("These claims are heavy-tailed, so there is no Lundberg bound.")
    elif "bound" in gaps:
        said.append("Lundberg’s bound is out of reach.")

    # The library's own reasons are about Python, and would fill the screen.
    missing = [name for part, name in _SAMPLED.items() if part in gaps and _lacks(found, part)]
    if missing:
        is_usual = 1.1 <= question.premium / (claims.mean_rate or math.inf) <= 1.5
        advice = "less capital or a larger target" + ", or a loading nearer 20%" * (not is_usual)
        advice = advice if question.capital else "a capital above 0"
        advice = advice if method == "direct" else "the direct method"
        said.append(f"Sampling is out of reach for {_listed(missing)}. Try {advice}.")
    if found.deficit_horizon != question.horizon:
        lacks_tilt = not (claims.largest_tilt or question.is_unprofitable)
        cause = "needs a tilt that these claims lack" if lacks_tilt else "takes too long"
        said.append(
            f"To follow paths for ever {cause}, so the sampled deficits are of ruin "
            f"{when(found.deficit_horizon)}."
        )
    if inexact := [name for part, name in _EXACT.items() if part in gaps]:
        said.append(f"Exact values that could not be verified are left out of {_listed(inexact)}.")
    return said


def _lacks(found: Findings, part: str) -> bool:
    chances = getattr(found, part)
    return chances is None or chances.sampled is None


def _listed(names: list[str]) -> str:
    *first, last = names
    return f"{', '.join(first)} and {last}" if first else last
