"""Events as CSV and NPZ, with their scenario, and with every digit."""

import json
import logging
import math
from pathlib import Path
from typing import IO, Any

import numpy as np

from .. import __version__, _limits
from .._boundaries import Boundary, Curve, EachLevel
from .._events import DERIVED, FIELDS, FLAGS, Events
from .._numerics.arrays import exp
from .._numerics.checkpoint import checkpoint
from .._process import Process, as_process
from .archive import DAMAGE
from .boundary_text import boundary_from_dict, boundary_to_dict
from .disk import FilePath, replacing
from .event_columns import Columns, load_npz
from .event_csv import load_csv
from .json_text import load_json
from .process_fields import fields_of, process_from_fields, process_to_fields
from .settings import check_version, lowest_version

FORMAT = "firstpassage-events"
#: Version 2 adds `before`, and version 3 the other processes, boundaries that rise, and a level for
#: each event. The lowest version that holds the events is written.
VERSION = 3
# What stands in the record for what it cannot hold.
_CURVE, _EACH_LEVEL, _OTHER_LAW = {"kind": "curve"}, {"kind": "each_level"}, "other"
_ROWS = 2048


def format_of(path: FilePath) -> str:
    """The format that a file's name asks for: "csv" or "npz"."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".csv", ".npz"):
        raise ValueError(f"the name of an events file must end in .csv or .npz, got {str(path)!r}")
    return suffix[1:]


def write_events(events: Events, path: FilePath, *, title: str = "") -> None:
    """Save events as .csv or .npz. An existing file is replaced only by a complete one."""
    kind = format_of(path)
    with replacing(path) as file:
        dump_events(events, file, kind, title=title)


def dump_events(events: Events, file: IO[bytes], kind: str, *, title: str = "") -> None:
    """`write_events` to an open binary file, with ``kind`` "csv" or "npz"."""
    events = events.ravel()
    boundary, process = _boundary_record(events.boundary), _process_record(events.process)
    version = 3 if boundary == _EACH_LEVEL else lowest_version(events.process, events.boundary)
    if version < 3:
        del process["base"]
    record = {
        "format": FORMAT,
        "version": version,
        "firstpassage": __version__,
        "numpy": np.__version__,
        **process,
        "boundary": boundary,
        "size": len(events),
        "seed": events.seed,
        "method": events.method,
        "horizon": events.horizon if events.horizon < math.inf else None,
    }
    if events.before < math.inf:
        record |= {"version": max(version, 2), "before": events.before}
    text = f'{json.dumps(record)[:-1]}, "title": "{_inert(title)}"}}'
    columns: dict[str, Any] = events.columns() | dict(events.work or {})
    if kind == "npz":
        np.savez(file, scenario=np.array(text), **columns)
        return
    file.write(f"# {text}\n{','.join(columns)}\n".encode())
    for begin in range(0, len(events), _ROWS):
        checkpoint()
        block = [(column[begin : begin + _ROWS] * 1).tolist() for column in columns.values()]
        rows = (",".join(map(repr, row)) for row in zip(*block, strict=True))
        file.write("\n".join([*rows, ""]).encode())


def _boundary_record(boundary: Boundary) -> dict[str, Any]:
    if isinstance(boundary, EachLevel):
        return _EACH_LEVEL
    return _CURVE if isinstance(boundary, Curve) else boundary_to_dict(boundary)


def _process_record(process: Process) -> dict[str, Any]:
    try:
        return process_to_fields(process)
    except ValueError:
        return fields_of(process) | {"jump_sizes": _OTHER_LAW}


def _inert(text: str) -> str:
    """JSON for text, with every mark escaped, so that no spreadsheet finds a formula in it."""
    return "".join(c if c.isascii() and (c.isalnum() or c in " .") else _escape(c) for c in text)


def _escape(character: str) -> str:
    return f"\\u{ord(character):04x}" if character.isascii() else json.dumps(character)[1:-1]


def read_events(
    path: FilePath, *, boundary: Boundary | None = None, process: Process | None = None
) -> Events:
    """Read what `write_events` saved. A `Curve` cannot be saved, so pass it as ``boundary``.

    Nor can a law of the added jumps that is not among `JUMP_LAWS`, so then pass the ``process``.
    A CSV file may have been through a spreadsheet. If that rounded it, the logger "firstpassage"
    warns.
    """
    process = None if process is None else as_process(process)
    load = load_npz if format_of(path) == "npz" else load_csv
    try:
        text, columns = load(Path(path))
        record = _record(text)
        if record["format"] != FORMAT:
            raise ValueError(f"its format is {record['format']!r:.80}")
        check_version(record["version"], VERSION)
        fields: dict[str, Any] = {name: columns.pop(name) for name in FIELDS}
        if any(column.shape != (record["size"],) for column in fields.values()):
            raise ValueError(
                f"it should hold {record['size']!s:.80} events, and has {fields['time'].size}"
            )
        for name, column in fields.items():
            checkpoint()
            wrong = ~np.isfinite(column) if name == "time" else np.isnan(column)
            if (wrong := (column != 0) & (column != 1) if name in FLAGS else wrong).any():
                raise ValueError(
                    f"its column {name!r} holds a value that no event has, at event "
                    f"{wrong.argmax() + 1:,}"
                )
            fields[name] = column.astype(bool if name in FLAGS else float, copy=False)
        if load is load_csv:
            _check_digits(fields, path)
        derived = {name: fields.pop(name) for name in DERIVED}
        events = Events(
            **fields,
            process=process or _process_of(record),
            boundary=boundary or _boundary_of(record["boundary"], fields["level"]),
            method=record["method"],
            horizon=record["horizon"] or math.inf,
            before=_limits.HORIZON.check("before", record.get("before", math.inf)),
            seed=record["seed"],
            work={name: _counts(name, column) for name, column in columns.items()} or None,
        )
        # Computed again on another processor, they could differ in the last bit.
        vars(events).update(derived)
        return events
    except (KeyError, TypeError, ValueError, *DAMAGE) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise ValueError(f"{str(path)!r} cannot be read as events: {cause}") from None


def _record(text: str) -> Any:
    try:
        return load_json(text)
    except ValueError as error:
        raise ValueError(f"the record of its scenario is damaged: {error}") from None


def _process_of(record: dict[str, Any]) -> Process:
    if record.get("jump_sizes") == _OTHER_LAW:
        raise ValueError("the law of its added jumps could not be saved, so pass process=")
    process = process_from_fields(record)
    # A record spells its base out, so a default would hide damage.
    for name in fields_of(process).keys() - record.keys() - {"base"}:
        raise KeyError(name)
    return process


def _boundary_of(fields: object, levels: np.ndarray) -> Boundary:
    if fields == _CURVE:
        raise ValueError("it was drawn over a Curve, so pass that as boundary=")
    if fields == _EACH_LEVEL:
        return EachLevel(_limits.START.check_all("each level", levels).copy())
    return boundary_from_dict(fields)


def _check_digits(fields: Columns, path: FilePath) -> None:
    """Two fields are stored beside their logarithms, which shows how many digits were kept."""
    rounded, floor = False, 1e-3 * fields["level"] + 1e-290
    for name in ("gap", "overshoot"):
        checkpoint()
        plain, logarithm = fields[name], fields[f"log_{name}"]
        with np.errstate(all="ignore"):
            error = np.abs(exp(logarithm) - plain) / (np.abs(plain) + floor)
        if (wrong := error > 1e-3).any():
            i = int(wrong.argmax())
            raise ValueError(
                f"event {i + 1:,} has the {name} {plain[i]:g} but the log_{name} {logarithm[i]:g}; "
                "a spreadsheet has cut or changed its numbers, so export the events again"
            )
        rounded |= bool((error > 1e-12).any())
    if rounded:
        logging.getLogger("firstpassage").warning(
            "%r was saved with fewer digits, so its events are no longer exact", str(path)
        )


def _counts(name: str, column: np.ndarray) -> np.ndarray:
    checkpoint()
    if not (np.abs(column) < 2.0**63).all():
        raise ValueError(f"its column {name!r:.80} holds a value that is no count")
    return column.astype(np.int64, copy=False)
