"""The HTML of the view "Your data". Whatever a user wrote is escaped here."""

from collections.abc import Iterable, Sequence
from html import escape

import firstpassage as fp
from firstpassage.fitting import MEANINGS

from ...numerals import plain
from ...wear_report import SHARES, remaining_in_words
from .study import NAMED, Outlook


def headline(outlook: Outlook) -> list[tuple[str, str]]:
    """The named lives, each with its interval once that is known."""
    unit, facts = escape(outlook.fit.data.time_unit[:20]), []
    for index, (share, place) in enumerate(zip(SHARES, NAMED, strict=True)):
        caption = f"{share:.0%} life"
        if outlook.limits is not None:
            caption += f" (<span class='roomy'>95%: </span>{_between(*outlook.limits[:, index])})"
        facts.append((f"{plain(outlook.lives[place], 4)} {unit}".strip(), caption))
    if outlook.misfit:
        facts.append(("<span class='fail'>Does not fit</span>", "so these lives are in doubt"))
    return facts


def ranking_card(ranking: fp.Ranking, shown: str) -> str:
    """The models in order, with the one on show in bold, and what the order says."""
    rows = [
        [fit.name, _fixed(fit.aic), _behind(fit, ranking), ranking.verdict(fit)] for fit in ranking
    ]
    marks = ["shown" * (fit.name == shown) for fit in ranking]
    words = ranking.findings if ranking.progress == 1 else ["Not all are fitted yet."]
    return f"<h4>Which model fits?</h4><p>{escape(' '.join(words))}</p>" + _table(
        "Models", ["model", "AIC", "behind", "verdict"], rows, marks, "ranking"
    )


def model_card(fit: fp.Fit) -> str:
    """The estimates and the test of the fit. Their intervals take a while, so call it in a job."""
    limits = fit.intervals() if fit.converged else {}
    rows = [
        [MEANINGS[name], plain(value, 4), _between(*limits[name]) if limits else ""]
        for name, value in fit.estimates.items()
    ]
    kind = "verdict bad" if fit.goodness.faults else "verdict"
    return (
        f"<h4>The fit: {fit.name}</h4><p class='{kind}'>{escape(str(fit.goodness))}</p>"
        + _table("Estimates", ["parameter", "estimate", "95% interval"], rows)
        + "".join(f"<p><small>{escape(note)}</small></p>" for note in fit.notes)
    )


def remaining_card(outlook: Outlook, waiting: str = "On its way…") -> str:
    """The remaining life of each unit, the most urgent first."""
    title = "<h4>Remaining life by unit</h4>"
    if (table := outlook.remaining) is None:
        return f"{title}<p>{waiting}</p>"
    heads, rows, words = remaining_in_words(outlook.fit, table, plain)
    marks = ["fail" * bool(failed) for failed in table["failed"][: len(rows)]]
    return f"{title}<p>{escape(words)}</p>" + _table("Units", heads, rows, marks, "units")


def _behind(fit: fp.Fit, ranking: fp.Ranking) -> str:
    return f"{fit.aic - ranking.best.aic:,.2f}" if fit.converged else ""


def _between(low: float, high: float) -> str:
    return f"{plain(low, 4)} to {plain(high, 4)}"


def _fixed(value: float) -> str:
    return f"{value:,.1f}".replace("-", "−")


def _table(
    label: str,
    heads: Sequence[str],
    rows: Sequence[Sequence[str]],
    marks: Iterable[str] | None = None,
    kind: str = "",
) -> str:
    body = "".join(
        f'<tr class="{mark}">{"".join(f"<td>{escape(cell)}</td>" for cell in row)}</tr>'
        for row, mark in zip(rows, marks or [""] * len(rows), strict=True)
    )
    head = "".join(f"<th>{name}</th>" for name in heads)
    return (
        f'<div class="figures {kind}" role="region" aria-label="{label}" tabindex="0">'
        f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
    )
