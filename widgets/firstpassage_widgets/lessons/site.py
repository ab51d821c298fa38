"""The lessons as static pages, which work from a file, with no server and no network."""

import html
import json
import math
import os
from pathlib import Path
from typing import Any

import numpy as np
from bokeh.embed import json_item
from bokeh.resources import Resources
from tqdm import tqdm

import firstpassage as fp

from ..style import static
from . import LESSONS, UNDECIDED, Lesson
from .folder import check_folder, write_sealed
from .gallery import PICTURES
from .picture import Position

_INDEX, _LIBRARY = "index.html", "firstpassage-bokeh.js"
_TITLE = "First passage of a subordinator"
_PAGE = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><title>{title}</title>
<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
<style>{style}</style></head>
<body>{body}</body></html>
"""
_CONTENTS = """<main class="index"><h1>{title}</h1>
<p>Short lessons for someone who knows basic probability. Each asks for a prediction, gives you a
slider to test it with, and then explains the answer.</p>
<ol>{items}</ol>
<p><small>The pictures show exact samples and exact laws, computed by firstpassage {version}. The
samplers follow González Cázares, Lin and Mijatović, <i>Fast exact simulation of the first passage
of a tempered stable subordinator across a non-increasing function</i>.</small></p></main>"""


def write_site(folder: str | os.PathLike[str], *, progress: bool = False) -> Path:
    """Write the lessons and an index into a folder, and return the path of the index.

    Pages from an earlier run are replaced. If any other file is in the way, nothing is written.
    """
    if not os.fspath(folder):
        raise ValueError("the folder's name is empty; use . for the current one")
    folder, numbers = Path(folder), range(1, len(LESSONS) + 1)
    names = [_LIBRARY, *map(_name, numbers), _INDEX]
    check_folder(folder, names)
    pages = [_lesson_page(n) for n in tqdm(numbers, unit="lesson", disable=not progress)]
    library = "\n".join(Resources(mode="inline", components=["bokeh"], log_level="warn").js_raw)
    for name, text in zip(names, [library, *pages, _index_page()], strict=True):
        write_sealed(folder / name, text)
    return folder / _INDEX


def _name(number: int) -> str:
    return f"lesson-{number}.html"


def _page(title: str, body: str) -> str:
    return _PAGE.format(title=html.escape(title), style=static("site.css"), body=body)


def _index_page() -> str:
    items = "".join(
        f'<li><a href="{_name(number)}">{lesson.title}</a><p>{lesson.question}</p></li>'
        for number, lesson in enumerate(LESSONS, 1)
    )
    return _page(_TITLE, _CONTENTS.format(title=_TITLE, items=items, version=fp.__version__))


def _lesson_page(number: int) -> str:
    lesson = LESSONS[number - 1]
    choices = "".join(
        f'<label><input type="radio" name="guess" value="{guess}"'
        f"{' checked' * (choice == UNDECIDED)}> {choice}</label>"
        for guess, choice in enumerate([*lesson.choices, UNDECIDED])
    )
    previous = f'<a href="{_name(number - 1)}">Previous</a>' if number > 1 else ""
    following = f'<a href="{_name(number + 1)}">Next lesson</a>' if number < len(LESSONS) else ""
    data = json.dumps(_data(lesson), separators=(",", ":"), allow_nan=False)
    body = static("site.html").format(
        lesson=lesson,
        number=number,
        choices=choices,
        links=previous + following,
        onward=following or f'<a href="{_INDEX}">All lessons</a>',
        last=len(lesson.dial.stops) - 1,
        start=lesson.dial.stops.index(lesson.dial.start),
        index=_INDEX,
        library=_LIBRARY,
        data=data.replace("<", "\\u003c"),
        script=static("site.js"),
    )
    return _page(f"{number}. {lesson.title}", body)


def _data(lesson: Lesson) -> dict[str, Any]:
    """All that a page's script needs: each picture, with a frame for each stop of the slider."""
    first, dial = lesson.set_up().settings, lesson.dial
    positions = [Position(stop, dial.turned(first, stop), first) for stop in dial.stops]
    guesses = range(len(lesson.choices) + 1)
    return {
        "stops": [f"{stop:g}" for stop in dial.stops],
        "recalled": [lesson.recalled(guess) for guess in guesses],
        "verdicts": [lesson.verdict(guess) for guess in guesses],
        "opening": [_film(name, [Position(dial.start, first, first)]) for name in lesson.opening],
        "pictures": [_film(name, positions) for name in lesson.pictures],
    }


def _film(name: str, positions: list[Position]) -> dict[str, Any]:
    picture = PICTURES[name]
    frames = [picture.frame(at) for at in positions]
    # A series that no frame has, such as creeping over a flat boundary, stays out of the legend.
    used = {
        key for frame in frames for key, data in frame.marks.items() if np.isfinite(data["x"]).any()
    }
    marks = {key: mark for key, mark in picture.marks.items() if key in used}
    plot = picture._replace(marks=marks).figure()
    # The page writes the title and the note as text, which can wrap.
    plot.update(title=None, above=[], min_border_top=8)
    return {
        "title": picture.title,
        "explanation": picture.explanation,
        "figure": json_item(plot),
        "frames": [_plain(frame._asdict()) for frame in frames],
    }


def _plain(value: Any) -> Any:
    """For JSON: lists for arrays, six digits for a number, and None for the NaN between lines."""
    if isinstance(value, str):
        return value
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, int | float):
        return None if math.isnan(value) else float(f"{value:.6g}")
    return [_plain(each) for each in value]
