"""A view as one HTML file that needs no server and no network."""

import html
from collections.abc import Mapping, Sequence

from bokeh.embed import components
from bokeh.plotting import figure
from bokeh.resources import Resources

import firstpassage as fp

from ..style import static

_PAGE = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><title>{title}</title>
<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
<style>{style}
body {{ font: 15px/1.45 system-ui, Helvetica, sans-serif; color: #1b2430; margin: 20px; }}
main {{ display: grid; grid-template-columns: repeat(auto-fit, minmax(min(380px, 100%), 1fr));
  gap: 16px; }}
main > div {{ height: 330px; }}
section {{ margin-bottom: 14px; max-width: 70em; overflow-wrap: anywhere; }}
</style>{library}</head>
<body><h1>{title}</h1><section><code>{settings}</code></section>{notes}<main>{plots}</main>
<p><small>Saved from firstpassage {version}.</small></p>{script}</body></html>
"""


def snapshot(
    title: str, settings: Mapping[str, object], figures: Sequence[figure], notes: Sequence[str]
) -> str:
    """A page with the settings, some notes in HTML, and the figures."""
    script, divisions = components(list(figures))
    library = Resources(mode="inline", components=["bokeh"]).js_raw
    return _PAGE.format(
        title=html.escape(title),
        style=static("text.css"),
        library="".join(f"<script>{code}</script>" for code in library),
        settings=html.escape(", ".join(f"{name} = {value}" for name, value in settings.items())),
        notes="".join(f"<section>{note}</section>" for note in notes if note),
        plots="".join(f"<div>{division}</div>" for division in divisions),
        version=fp.__version__,
        script=script,
    )
