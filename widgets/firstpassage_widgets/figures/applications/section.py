"""Some plots of a view that belong together, with a few sentences about them."""

import html

from bokeh.plotting import figure

from ... import style


class Section:
    """``remark`` goes beside the ``figures``, and says what they show or why they are empty."""

    def __init__(self, figures: dict[str, figure], heading: str = "") -> None:
        self.figures, self._heading = figures, f"<b>{heading}.</b> " * bool(heading)
        self.remark = style.text()
        self.say("")

    def say(self, words: str) -> None:
        """Set the remark, in plain text."""
        self.remark.object = f"<p>{self._heading}{html.escape(words, quote=False)}</p>"

    def note(self, words: str) -> None:
        """Set the line under each plot's title."""
        for plot in self.figures.values():
            style.note(plot, words)

    def empty(self, note: str) -> None:
        """Take everything off the plots, and say why."""
        self.note(note)
        for plot in self.figures.values():
            plot.tags = []
            for renderer in plot.renderers:
                data = renderer.data_source.data
                if any(map(len, data.values())):
                    renderer.data_source.data = {column: [] for column in data}
