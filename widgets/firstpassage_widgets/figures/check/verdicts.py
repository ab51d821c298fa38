"""The words of the Check view: a verdict for each sampler, and a table of their p-values."""

import html
import math
from typing import Any, NamedTuple

import firstpassage as fp

from ... import style
from ...numerals import counted
from .plots import Look

_ALONE = "A right sampler’s p-values scatter between 0 and 1."
_SEVERAL = "✗ fails, allowing for the number of tests."


class Tested(NamedTuple):
    """One sampler, and its report or else why it has none."""

    name: str
    look: Look
    #: What a wrong sampler does wrong or what it needs, or why the exact one is alone.
    remark: str = ""
    report: fp.Report | None = None
    size: int = 0
    horizon: float = math.inf
    #: The events that were not censored.
    passages: int = 0


def short(p: float) -> str:
    """A p-value in few characters, as HTML."""
    if p <= 1e-15:
        return "&lt; 1e-15"
    return f"{p:.2f}" if p >= 0.01 else f"{p:.0e}".replace("e-0", "e-")


def verdict(tested: Tested) -> str:
    """The whole verdict, as a paragraph."""
    report = tested.report
    if report is None:
        return brief(tested)
    look = 'class="verdict bad"' if report.failed else 'class="verdict"'
    if report.inconclusive:
        look += f' style="border-color:{style.AMBER};background:#fdf6e3"'
    events = counted(tested.size, "event")
    if tested.horizon < math.inf:
        events += f", censored at {tested.horizon:g}"
    return (
        f"<p {look}>{tested.look.key} <b>{html.escape(tested.name)}, {events}.</b> "
        f"{html.escape(report.verdict)}</p>"
    )


def limits(tested: Tested) -> str:
    """What the tests of the exact sampler lack in this scenario, in small print."""
    words = f"{tested.remark} {tested.report.caveat if tested.report is not None else ''}".strip()
    return words and f'<p class="fate">{html.escape(words)}</p>'


def brief(tested: Tested) -> str:
    """A wrong sampler's fate and its mistake, in small print."""
    report = tested.report
    if report is None:
        fate = "not run"
    elif report.failed:
        fate = f"caught by {len(report.failures)} of {len(report.findings)} tests"
    elif report.passed:
        fate = f"not caught in {counted(tested.size, 'event')}"
    else:
        fate = "too little could be tested"
    return (
        f'<p class="fate">{tested.look.key} '
        f"<b>{html.escape(tested.name)}: {fate}.</b> {html.escape(tested.remark)}</p>"
    )


def p_values(samplers: list[Tested]) -> str:
    """A row for each test, and a column of plain p-values for each sampler."""
    reports = [each.report for each in samplers if each.report is not None]
    names = dict.fromkeys(name for report in reports for name in _names(report))
    alone = len(reports) == 1
    heads = "".join(
        f'<th scope="col" aria-label="{html.escape(each.name)}">{each.look.key}</th>'
        for each in samplers
        if each.report is not None
    )
    head = '<th scope="col">measured</th><th scope="col">p</th>' if alone else heads
    rows = "".join(
        f"<tr><td>{html.escape(name)}</td>"
        + "".join(_cells(report, name, alone) for report in reports)
        + "</tr>"
        for name in names
    )
    return (
        f'<div style="overflow-x:auto"><table class="{"" if alone else "several"}"><tr>'
        f'<th scope="col">{"test" if alone else "p-value of"}</th>{head}</tr>{rows}</table></div>'
        f"<small>{_ALONE if alone else _SEVERAL}</small>"
    )


def columns(samplers: list[Tested]) -> dict[str, Any]:
    """The same for a file, with a row for each test of each sampler."""
    names = "sampler", "events", "test", "measured", "p_value", "holm_p_value", "failed"
    rows = []
    for each in samplers:
        if (report := each.report) is None:
            continue
        for finding in report.findings:
            name, both = finding.name, (finding.p_value, report.adjusted[finding.name])
            p = (math.nan, math.nan) if name == "invariants" else both
            rows.append((each.name, each.size, name, finding.detail, *p, name in report.failures))
    return dict(zip(names, map(list, zip(*rows, strict=True)), strict=False))


def _names(report: fp.Report) -> list[str]:
    return [f.name for f in report.findings] + [s.partition(",")[0] for s in report.skipped]


def _cells(report: fp.Report, name: str, measured: bool) -> str:
    finding = next((f for f in report.findings if f.name == name), None)
    if finding is None:
        reasons = dict(reason.split(", as ", 1) for reason in report.skipped)
        words = html.escape(f"not made, as {reasons[name]}") if name in reasons else ""
        return f'<td colspan="2">{words}</td>' if measured else f'<td title="{words}">–</td>'
    detail, failed = html.escape(finding.detail), name in report.failures
    if name == "invariants":
        text = "" if failed else "–" if measured else "hold"
    else:
        text = short(finding.p_value)
    # On a phone the signs may wrap, but the number must not break at its minus.
    *signs, number = ("✗ " * failed + text).split(" ")
    text = " ".join([*signs, f"<span>{number}</span>"])
    cell = f'<td class="p{" fail" * failed}" title="{detail}">{text}</td>'
    return f"<td>{detail}</td>{cell}" if measured else cell
