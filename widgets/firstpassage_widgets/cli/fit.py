"""``firstpassage fit``: from a table of wear to the ranking and the lives."""

from __future__ import annotations

import argparse
import math
import os
import sys
from contextlib import ExitStack

import pandas

import firstpassage as fp
from firstpassage.files import replacing
from firstpassage.fitting import columns, number, paragraphs

from ..wear_report import SHARES, cautions, remaining_in_words, remaining_lives, to_csv
from .refusals import in_flags, naming

_READING = "unit time value layout resolution falling start every decimal dates"
_READING += " skip_backwards from_first"


def fit(options: argparse.Namespace) -> None:
    """Print how the table was read, the models and the lives, each as soon as it is known."""
    _check(options)
    with ExitStack() as stack:
        # The output is opened first, so that a bad path is refused before the work.
        file = stack.enter_context(replacing(options.output)) if options.output else None
        data = _read(options)
        print(_printable(paragraphs(*str(data).splitlines())), end="\n\n", flush=True)
        with in_flags():
            fitted = _fitted(data, options)
            print(_printable(str(fitted)), end="\n\n", flush=True)
            if options.threshold is None:
                print("Give --threshold for the lives.")
                return
            print(_printable(_lives(fitted, options.threshold)), end="\n\n", flush=True)
            table = remaining_lives(fitted, options.threshold)
        print(_printable(_remaining(fitted, table)))
        if file is not None:
            file.write(to_csv(table))
    if options.output:
        print(f"Saved to {options.output}")


def _check(options: argparse.Namespace) -> None:
    if (options.unit_speeds or options.time_power) and not options.model:
        raise ValueError("--unit-speeds and --time-power need a --model")
    if options.threshold is not None and not math.isfinite(options.threshold):
        raise ValueError(f"--threshold must be finite, got {options.threshold}")
    if options.output and options.threshold is None:
        raise ValueError("--output saves the remaining lives, which need a --threshold")
    if options.output and not options.output.lower().endswith(".csv"):
        raise ValueError(f"--output must end in .csv, got {options.output!r}")
    if options.output and options.file and _is_same(options.output, options.file):
        raise ValueError("--output must not be the table itself, which it would replace")


def _is_same(one: str, other: str) -> bool:
    return all(map(os.path.exists, (one, other))) and os.path.samefile(one, other)


def _read(options: argparse.Namespace) -> fp.Wear:
    given = {name: vars(options)[name] for name in _READING.split()}
    given = {name: value for name, value in given.items() if value is not None}
    if len(given.get("value", ())) == 1:
        (given["value"],) = given["value"]
    if options.example:
        if any(value is not False for value in given.values()):
            raise ValueError("--example takes no flags for the table or its readings")
        return fp.example_wear()
    with naming(options.file):
        return fp.read_wear(options.file, **given)


def _fitted(data: fp.Wear, options: argparse.Namespace) -> fp.Fit:
    if options.model:
        return fp.fit(data, options.model, options.unit_speeds, options.time_power, warn=False)
    ranking = fp.rank_models(data, warn=False)
    print(_printable(str(ranking)), end="\n\n", flush=True)
    return ranking.best


def _lives(fitted: fp.Fit, threshold: float) -> str:
    life, unit = fitted.lifetime(threshold), fitted.data.time_unit
    limits = zip(*life.ppf_interval(SHARES), strict=True)
    rows = [
        [f"{share:.0%} life", number(age), " to ".join(map(number, pair))]
        for share, age, pair in zip(SHARES, life.ppf(SHARES), limits, strict=True)
    ]
    rows.append(["mean life", number(life.mean()), ""])
    table = columns(
        [[f"At the threshold {threshold:g}", unit or "age", "95% interval"], *rows], "<><"
    )
    said = {str(fitted.goodness), *fitted.notes}
    new = (words for words in cautions(fitted, threshold) if words not in said)
    doubt = ["The model does not fit, so these lives are in doubt."] * bool(fitted.goodness.faults)
    return f"{table}\n{paragraphs(*doubt, *new)}".rstrip()


def _remaining(fitted: fp.Fit, table: pandas.DataFrame) -> str:
    heads, rows, words = remaining_in_words(fitted, table, number)
    return f"{paragraphs(words)}\n{columns([heads, *rows], '<' + '>' * (len(heads) - 1))}"


def _printable(text: str) -> str:
    """A table's text must not steer the terminal, nor stop one that lacks its letters."""
    shown = "".join(c if c.isprintable() or c == "\n" else "?" for c in text)
    encoding = sys.stdout.encoding or "utf-8"
    if "α".encode(encoding, "replace") == b"?":
        shown = shown.replace("α", "alpha").replace("β", "beta")
    return shown.encode(encoding, "replace").decode(encoding)
