"""``firstpassage sample``: from flags and files to settings, and on to a summary or events."""

from __future__ import annotations

import argparse
import dataclasses
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import firstpassage as fp

from .process import process_of
from .refusals import in_flags, naming


def sample(options: argparse.Namespace) -> None:
    """Draw the events, print their summary, and save them if asked."""
    from firstpassage.files import dump_events, format_of, replacing

    settings = _settings(options)
    with ExitStack() as last, ExitStack() as stack:
        # The output is opened first, so that a bad path is refused before the work.
        kind = format_of(options.output) if options.output else ""
        file = stack.enter_context(replacing(options.output)) if kind else None
        running = {"workers": options.workers, "progress": sys.stderr.isatty()}
        if options.scheduler:
            running["executor"] = stack.enter_context(_cluster(options.scheduler))
        with in_flags():
            if file is None:
                summary = fp.summarize(*settings.arguments, **running)
            else:
                events = settings.draw(**running)
                dump_events(events, file, kind, title=settings.title)
                summary = fp.Summary.of(events)
        # Printed once the output is safe, also if that is under another name.
        last.callback(print, f"{summary}\n  {settings.method} method, seed {settings.seed}")
    if options.output:
        print(f"Saved to {options.output}")


def _settings(options: argparse.Namespace) -> fp.Settings:
    def given(*names: str) -> dict[str, Any]:
        return {name: vars(options)[name] for name in names if vars(options)[name] is not None}

    stored = None
    if options.scenario:
        with naming(options.scenario):
            stored = fp.read_scenario(options.scenario)
    with in_flags():
        process = process_of(options, stored.process if stored else None)
    changes = given("size", "seed", "method", "horizon")
    if options.boundary is not None:
        choices = given("decimal", "dates", "columns", "tidy", "from_first", "non_increasing")
        changes["boundary"] = _boundary(options.boundary, choices)
    with in_flags():
        if stored:
            settings = dataclasses.replace(stored, process=process, **changes)
        else:
            settings = fp.Settings(process, changes.pop("boundary", fp.Constant(1.0)), **changes)
    if options.non_increasing and settings.boundary.rises:
        raise ValueError(f"--non-increasing refuses {settings.boundary!r}, which rises")
    return settings


def _boundary(text: str, choices: dict[str, Any]) -> fp.Boundary:
    from firstpassage.files import boundary_from_text, read_boundary_table

    try:
        return boundary_from_text(text)
    except ValueError:
        if not (os.path.exists(text) or Path(text).suffix[1:].isalpha()):
            raise
    with naming(text):
        table = read_boundary_table(text, **choices)
    print(f"firstpassage: {text!r}: {table}", file=sys.stderr)
    return table.boundary


@contextmanager
def _cluster(address: str) -> Iterator[Any]:
    """A client, while what the library has to say of the cluster is printed."""
    try:
        from distributed import Client
    except ImportError:
        raise ValueError("--scheduler needs Dask: pip install '.[cluster]'") from None
    log, handler = logging.getLogger("firstpassage"), logging.StreamHandler()
    handler.setFormatter(logging.Formatter("firstpassage: %(message)s"))
    with Client(address, timeout=10, set_as_default=False) as client:
        log.addHandler(handler)
        try:
            yield client
        except Exception:
            # Dask raises one of many errors then, depending on what it was doing.
            if client.status != "running":
                raise ConnectionError(f"the scheduler at {address} has gone") from None
            raise
        finally:
            log.removeHandler(handler)
