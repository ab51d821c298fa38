"""The flags that describe a process."""

from __future__ import annotations

import argparse
from typing import Any

import firstpassage as fp

#: The flags of each --process, and how many of them, from the first, have no default.
_OWN = {
    "tempered-stable": (("alpha", "theta", "q"), 1),
    "gamma": (("shape", "rate"), 2),
    "inverse-gaussian": (("mean", "shape"), 2),
    "none": ((), 0),
}
_ADDED = ("drift", "truncation", "jump_rate", "jump_sizes")


def add_process_flags(parser: argparse.ArgumentParser) -> None:
    """Add them to a command."""
    add = parser.add_argument_group("the process").add_argument
    add(
        "--process",
        choices=list(_OWN),
        metavar="NAME",
        help="tempered-stable (the default), gamma, inverse-gaussian, or none: added jumps alone",
    )
    add("--alpha", type=float, help="tempered-stable: stability index, from 0.001 to 0.999")
    add("--theta", type=float, help="tempered-stable: intensity (default: 1)")
    add("--q", type=float, help="tempered-stable: tempering (default: 0, a stable process)")
    add("--shape", type=float, help="gamma, inverse-gaussian: the shape of the law at time 1")
    add("--rate", type=float, help="gamma: the rate of that law")
    add("--mean", type=float, help="inverse-gaussian: the mean of that law")
    add("--drift", type=float, help="the speed of its rise between jumps (default: 0)")
    add("--truncation", type=float, metavar="SIZE", help="delete its own jumps above this size")
    add("--jump-rate", type=float, metavar="RATE", help="add jumps at this rate (default: 0)")
    add(
        "--jump-sizes",
        metavar="LAW",
        help="their law, by its name in scipy.stats, such as 'expon(scale=0.5)' or 'pareto(4)'",
    )


def process_of(options: argparse.Namespace, stored: fp.Process | None) -> fp.Process:
    """The process that the flags describe, on top of a scenario file's if there is one."""
    from firstpassage.files import process_to_fields, process_with

    names = [name for own, _ in _OWN.values() for name in own] + list(_ADDED)
    given = {name: vars(options)[name] for name in names if vars(options)[name] is not None}
    if stored is None and not (given or options.process):
        raise ValueError(
            "give a scenario file, or at least --alpha or --process "
            "(see firstpassage sample --help)"
        )
    fields = {} if stored is None else process_to_fields(stored)
    had = fields.get("base", "").replace("_", "-")
    kind = options.process or had or "tempered-stable"
    _check_own(kind, given, is_new=kind != had)
    _check_added(kind, given, fields)
    if kind == "inverse-gaussian":
        base = fp.TemperedStable.inverse_gaussian(given.pop("mean"), given.pop("shape"))
        return process_with(stored, given | process_to_fields(base))
    return process_with(stored, given | {"base": kind.replace("-", "_")})


def _check_own(kind: str, given: dict[str, Any], is_new: bool) -> None:
    own, required = _OWN[kind]
    if stray := [name for name in given if name not in own + _ADDED]:
        owners = [f"--process {other}" for other, (its, _) in _OWN.items() if stray[0] in its]
        takes = f", which takes {', '.join(f'--{name}' for name in own)}" * bool(own)
        raise ValueError(
            f"--{stray[0]} belongs to {' or '.join(owners)}, but the process is {kind}{takes}"
        )
    if is_new and (missing := [f"--{name}" for name in own[:required] if name not in given]):
        raise ValueError(f"--process {kind} needs {' and '.join(missing)}")


def _check_added(kind: str, given: dict[str, Any], stored: dict[str, Any]) -> None:
    fields = stored | given
    rate, sizes = fields.get("jump_rate"), fields.get("jump_sizes")
    if kind == "none" and "truncation" in given:
        raise ValueError(
            "--truncation spares the added jumps, and --process none has no others; to bound "
            "them, give bounded --jump-sizes such as 'uniform(0, 2)'"
        )
    if not rate and (kind == "none" or "jump_sizes" in given):
        who = "--process none" if kind == "none" else "--jump-sizes"
        raise ValueError(
            f"{who} needs a --jump-rate above 0" + " and --jump-sizes" * (sizes is None)
        )
    if rate and sizes is None:
        raise ValueError("--jump-rate needs --jump-sizes, such as --jump-sizes 'expon(scale=0.5)'")
