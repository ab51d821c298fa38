"""The dashboard, for ``panel serve app.py``."""

from firstpassage_widgets.server import page

page().servable(title="firstpassage")
