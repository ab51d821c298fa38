"""The outcome of `check`, and how it prints."""

import html
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from .._numerics.arrays import Floats

INVARIANTS = "invariants"
# Without these a sample cannot pass: its time, and the hard part of its joint law.
_TIME, _JOINT = "passage time", "undershoot given time"
#: On a lattice this stands in for the undershoot given the time.
BY_PERIOD = "undershoot by period"


class Comparison(NamedTuple):
    """The points of a P–P plot, from a sample of the effective ``size``."""

    expected: Floats
    observed: Floats
    size: float

    @property
    def distance(self) -> float:
        return float(np.abs(self.observed - self.expected).max())


class Ranks(NamedTuple):
    """The jumps of the joint test as points, which a right sampler spreads evenly over a square."""

    #: The share of these jumps that came earlier.
    time: Floats
    #: The exact chance of a lower undershoot, given a jump at that time.
    undershoot: Floats


class Finding(NamedTuple):
    """One test."""

    name: str
    #: What was measured, in words.
    detail: str
    #: Not corrected for the other tests. For the invariants it is 1 or 0.
    p_value: float
    comparison: Comparison | None = None

    @property
    def p_text(self) -> str:
        """The p-value as it is printed. The invariants leave nothing to chance, and have none."""
        if self.name.startswith(INVARIANTS):
            return "–"
        return f"{self.p_value:.2g}" if self.p_value > 1e-15 else "< 1e-15"


@dataclass(frozen=True, eq=False, repr=False)
class Report:
    """Tests of one sample, corrected for their number.

    It is true if the sample ``passed``, and so is false both if it ``failed`` and if the tests
    were ``inconclusive``.
    """

    subject: str
    findings: tuple[Finding, ...]
    #: The chance that a correct sampler fails any test is at most this.
    level: float
    #: Tests that apply but could not be made, each with its reason.
    skipped: tuple[str, ...] = ()
    #: The points of the joint test, if it was made.
    ranks: Ranks | None = None
    #: The absolute error of the exact law if a lattice gave it, and otherwise 0.
    law_error: float = 0.0
    #: Why the exact law is out of reach, if it is.
    unreached: str = ""

    @property
    def adjusted(self) -> dict[str, float]:
        """Holm's corrected p-values, by test."""
        result, least = {}, 0.0
        for rank, finding in enumerate(sorted(self.findings, key=lambda f: f.p_value)):
            least = min(max(least, (len(self.findings) - rank) * finding.p_value), 1.0)
            result[finding.name] = least
        return result

    @property
    def failures(self) -> list[str]:
        """The names of the tests that reject the sample."""
        adjusted = self.adjusted
        return [f.name for f in self.findings if adjusted[f.name] < self.level]

    @property
    def threshold(self) -> float:
        """No test fails unless the least plain p-value is below this."""
        return self.level / len(self.findings)

    @property
    def outcome(self) -> Literal["passed", "failed", "inconclusive"]:
        """Inconclusive if nothing failed, but an essential test or a third of all were not made."""
        if self.failures:
            return "failed"
        missing = {reason.partition(",")[0] for reason in self.skipped}
        stand_in = any(finding.name == BY_PERIOD for finding in self.findings)
        essential = {_TIME} if stand_in else {_TIME, _JOINT}
        if missing & essential or 2 * len(missing) >= len(self.findings):
            return "inconclusive"
        return "passed"

    @property
    def passed(self) -> bool:
        return self.outcome == "passed"

    @property
    def failed(self) -> bool:
        return self.outcome == "failed"

    @property
    def inconclusive(self) -> bool:
        return self.outcome == "inconclusive"

    def __bool__(self) -> bool:
        return self.passed

    def band(self, comparison: Comparison) -> float:
        """The half-width of a confidence band that holds for all the P–P plots at once."""
        return float(np.sqrt(np.log(2 * len(self.findings) / self.level) / (2 * comparison.size)))

    @property
    def verdict(self) -> str:
        """The conclusion in plain words."""
        count, missing = len(self.findings), len(self.skipped)
        if self.inconclusive and self.unreached:
            return (
                f"The exact law is out of reach: {self.unreached.rstrip('.')}. None of the {count} "
                "tests that do without it failed."
            )
        if self.inconclusive:
            return (
                f"Too little could be tested: {missing} of {count + missing} tests were not made. "
                "None of the others failed."
            )
        if self.passed and missing:
            return f"No sign of error in {count} tests; {missing} more could not be made."
        if self.passed:
            return f"No sign of error: all {count} tests agree with the exact law."
        claim, advice = "These events do not follow the exact law", ""
        if all(" against " in x or x.startswith(f"{INVARIANTS} of ") for x in self.failures):
            claim = "The two samples differ"
            advice = " No test of the first against the exact law fails; check the other by itself."
        return (
            f"{claim}: {len(self.failures)} of {count} tests fail "
            f"({', '.join(self.failures)}). A correct sampler fails any of them in at most "
            f"{100 * self.level:g}% of runs.{advice}"
        )

    @property
    def caveat(self) -> str:
        """How the law's own error limits the tests, if it does."""
        if not self.law_error:
            return ""
        return (
            f"The exact law comes from a lattice, with a measured error of {self.law_error:.1g}. "
            "The tests allow for a few times that, so no number of events shows a smaller fault."
        )

    def _rows(self) -> list[tuple[str, str, str, str]]:
        failures = self.failures
        return [("test", "measured", "p", "result")] + [
            (f.name, f.detail, f.p_text, "FAIL" if f.name in failures else "pass")
            for f in self.findings
        ]

    def __repr__(self) -> str:
        rows = self._rows()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        table = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        notes = [f"  Not tested: {reason}." for reason in self.skipped]
        notes += [f"  {self.caveat}"] * bool(self.caveat)
        return "\n".join([self.subject, *table, *notes, self.verdict])

    def table_html(self) -> str:
        """The tests as an HTML table."""
        rows = "".join(
            f'<tr class="{"fail" if row[-1] == "FAIL" else ""}">'
            + "".join(f'<{tag} style="text-align:left">{html.escape(cell)}</{tag}>' for cell in row)
            + "</tr>"
            for tag, row in zip(["th"] + ["td"] * len(self.findings), self._rows(), strict=True)
        )
        notes = "".join(f"<p>Not tested: {html.escape(reason)}.</p>" for reason in self.skipped)
        notes += f"<p>{self.caveat}</p>" * bool(self.caveat)
        return f"<table>{rows}</table>{notes}"

    def _repr_html_(self) -> str:
        subject, verdict = html.escape(self.subject), html.escape(self.verdict)
        return f"<p>{subject}</p>{self.table_html()}<p><b>{verdict}</b></p>"
