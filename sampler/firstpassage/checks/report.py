"""The outcome of `check`, and how it prints."""

import html
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._arrays import Floats


class Comparison(NamedTuple):
    """The points of a P–P plot, from a sample of the effective ``size``."""

    expected: Floats
    observed: Floats
    size: float

    @property
    def distance(self) -> float:
        return float(np.abs(self.observed - self.expected).max())


class Finding(NamedTuple):
    """One test."""

    name: str
    #: What was measured, in words.
    detail: str
    p_value: float
    comparison: Comparison | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Report:
    """Tests of one sample, corrected for their number. It is true if the sample ``passed``."""

    subject: str
    findings: tuple[Finding, ...]
    #: The chance that a correct sampler fails any test is at most this.
    level: float
    #: Tests that could not be made, each with its reason.
    skipped: tuple[str, ...] = ()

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
    def passed(self) -> bool:
        return not self.failures

    def __bool__(self) -> bool:
        return self.passed

    def band(self, comparison: Comparison) -> float:
        """The half-width of a confidence band that holds for all the P–P plots at once."""
        return float(np.sqrt(np.log(2 * len(self.findings) / self.level) / (2 * comparison.size)))

    @property
    def verdict(self) -> str:
        """The conclusion in plain words."""
        count = len(self.findings)
        if self.passed:
            return f"No sign of error: all {count} tests agree with the exact law."
        return (
            f"These events do not follow the exact law: {len(self.failures)} of {count} tests fail "
            f"({', '.join(self.failures)}). A correct sampler fails any of them in at most "
            f"{100 * self.level:g}% of runs."
        )

    def _rows(self) -> list[tuple[str, str, str, str]]:
        adjusted, failures = self.adjusted, self.failures
        return [("test", "measured", "corrected p", "result")] + [
            (
                f.name,
                f.detail,
                f"{adjusted[f.name]:.2g}" if adjusted[f.name] > 1e-15 else "< 1e-15",
                "FAIL" if f.name in failures else "pass",
            )
            for f in self.findings
        ]

    def __repr__(self) -> str:
        rows = self._rows()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        table = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        notes = [f"  Not tested: {reason}." for reason in self.skipped]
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
        return f"<table>{rows}</table>{notes}"

    def _repr_html_(self) -> str:
        subject, verdict = html.escape(self.subject), html.escape(self.verdict)
        return f"<p>{subject}</p>{self.table_html()}<p><b>{verdict}</b></p>"
