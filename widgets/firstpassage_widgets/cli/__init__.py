"""The ``firstpassage`` command."""

from __future__ import annotations

import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from .arguments import build_parser
from .sample import sample

__all__ = ["build_parser", "main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("--") and words[0] not in ("--help", "--version")):
        words.insert(0, "serve")
    options = build_parser().parse_args(words)
    try:
        if options.command == "sample":
            with _interrupted_by_termination():
                sample(options)
        elif options.command == "fit":
            from .fit import fit

            with _interrupted_by_termination():
                fit(options)
        elif options.command == "site":
            from ..lessons.site import write_site

            with _interrupted_by_termination():
                index = write_site(options.folder, progress=sys.stderr.isatty())
            print(f"Wrote the lessons. Open {index}")
        else:
            from ..server import serve

            serve(options.port, options.address, options.allow_origin, show=not options.no_show)
    except KeyboardInterrupt:
        print("firstpassage: interrupted", file=sys.stderr)
        return 130
    except (ValueError, TypeError, OSError) as error:
        cause = str(error)
        if isinstance(error, OSError) and error.filename:
            cause = f"{error.filename!r}: {error.strerror}"
        print(f"firstpassage: {' '.join(cause.splitlines())}", file=sys.stderr)
        return 1
    return 0


@contextmanager
def _interrupted_by_termination() -> Iterator[None]:
    """Treat a request to terminate as Ctrl-C, so that a partial output is removed then too."""
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    # A signal that is ignored, as under nohup, stays ignored.
    numbers = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in numbers:
        signal.signal(number, signal.default_int_handler)
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)
