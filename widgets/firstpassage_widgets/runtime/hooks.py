"""Every use of something that Panel, Bokeh or HoloViews do not promise to keep.

Each says why it is worth that, and what is lost if it stops working. None can cost the page.
``tests/browser/test_hooks.py`` has a test for each, which then fails.
"""

import traceback
from contextlib import suppress
from typing import Any

import panel as pn
from bokeh.document import Document


def hurry(control: type) -> None:
    """Have Panel pass on a control's messages at once, as its script does its own pacing.

    Without this, each move of a slider is 20 ms slower.
    """
    control._debounce = 1  # type: ignore[attr-defined]


#: Bokeh asks the browser for styles at each stroke and label, and our plots take none from there.
#: Without this, a repaint is slower. It changes all plots of a page, so it is for our own alone.
SKIP_CSS_LOOKUPS = """
try {
  const visuals = Bokeh.require("core/visuals/visual").VisualProperties.prototype
  if (visuals._get_css_value) visuals._get_css_value = () => ""
  const plots = Bokeh.require("models/plots/plot_canvas").PlotView.prototype
  if ("base_font_size" in plots) Object.defineProperty(plots, "base_font_size", {get: () => null})
} catch {}"""

#: Nothing public draws a plot a second time. Without this, a figure is saved as PNG but not SVG.
BUILD_VIEW = 'Bokeh.require("core/build_views").build_view'

#: Nothing public maps a plot's data to its pixels. Without this, knots are edited in the table,
#: and no value is read off a plot.
FRAME = "(plot) => Bokeh.index.find_one(plot)?.frame"

#: Bokeh misses a plot's new size if a box around it was measured first, and nothing public asks
#: for a layout. Without this, a plot that is opened large may keep its old size for a while.
CATCH_UP = """(view) => {
  const {width, height} = view.layout?.bbox ?? {}, {clientWidth, clientHeight} = view.el
  if (Math.abs(width - clientWidth) + Math.abs(height - clientHeight) > 2) view.compute_layout?.()
}"""

#: Nothing public changes an axis in one browser alone, or has a logarithmic scale draw a bar from
#: 0. This gives a plot's view a function that lays other axes over the model's, or takes them away.
#: Without it, a large plot has no zoom and no choice of scale, and the editor's axes are Python's.
OVERLAY = """(view) => {
  try {
    const {Range1d} = Bokeh.require("models/ranges/range1d")
    const {LinearScale} = Bokeh.require("models/scales/linear_scale")
    const plot = view.model, frame = view.frame.model, undo = []
    if (!Range1d || !LinearScale || !frame.properties.extra_y_scales) return null
    const scale = ([to, from]) => new (class extends LinearScale {
      get line() {
        const {source_range: data, target_range: pixels} = this, low = to(data.start)
        return [low, pixels.start, (pixels.end - pixels.start) / (to(data.end) - low)]
      }
      get s_compute() {
        const [low, start, slope] = this.line, beyond = start - Math.sign(slope) * 1e4
        return (x) => (x <= 0 && !isFinite(to(x)) ? beyond : start + slope * (to(x) - low))
      }
      get s_invert() {
        const [low, start, slope] = this.line
        return (pixel) => from(low + (pixel - start) / slope)
      }
    })()
    const shadow = (owner, name, method) => {
      const original = owner[name].bind(owner)
      owner[name] = (...words) => method(...words) ?? original(...words)
      undo.push(() => delete owner[name])
    }
    let laid = false
    return (axes) => {
      if (!laid && !axes.some(Boolean)) return
      laid = axes.some(Boolean)
      while (undo.length) undo.pop()()
      for (const [side, wanted] of [["x", axes[0]], ["y", axes[1]]]) {
        const names = [`${side}_range`, `${side}_scale`, `extra_${side}_scales`]
        let parts = names.map((name) => plot[name])
        if (wanted) {
          const {axis, span: [start, end], warp, ticks, label} = wanted
          const range = new Range1d({start, end})
          const others = Object.keys(plot[`extra_${side}_ranges`]).map((name) => [name, parts[1]])
          parts = [range, scale(warp), {...Object.fromEntries(others), ...parts[2]}]
          const length = () => view.frame.bbox[side == "x" ? "width" : "height"]
          if (axis && ticks) shadow(axis.ticker, "get_ticks", (low, high, asked) =>
            asked === range ? {major: ticks(length() || 300), minor: []} : null)
          if (label) shadow(axis.formatter, "doFormat", (all) => all.map((x) => label(x, all)))
        }
        frame.setv(Object.fromEntries(names.map((name, i) => [name, parts[i]])), {check_eq: false})
      }
      view.request_repaint()
    }
  } catch { return null }
}"""


def hold_updates(document: Document, held: bool) -> None:
    """Have Panel gather a notebook output's changes, and send none, as it does for a static one.

    Without this, a change made before the output is on screen is lost, until the next one.
    """
    for root in document.roots[:1]:
        if held != ("embedded" in root.tags):
            root.tags = [tag for tag in root.tags if tag != "embedded"] + ["embedded"] * held


class SeesDocuments:
    """Tells a component of the document that it is put in, however deep inside that it is.

    Without this, `hold_updates` is not called, and a silent server is noticed only on use.
    """

    def on_document(self, document: Document) -> None:
        raise NotImplementedError

    def _get_model(self, doc: Document, *args: Any, **kwargs: Any) -> Any:
        self.on_document(doc)
        return super()._get_model(doc, *args, **kwargs)  # type: ignore[misc]


def keep_stylesheets_local(document: Document) -> None:
    """Say where Panel's stylesheets are, which it knows only in the process that sent the page.

    Without this, a server of several processes sends the browser to a CDN for them.
    """
    with suppress(ImportError):
        from panel.io.resources import LOCAL_DIST

        local = f"{pn.state.rel_path}/{LOCAL_DIST}" if pn.state.rel_path else LOCAL_DIST
        document.template_variables.setdefault("dist_url", local)


def is_loaded(extension: Any) -> bool:
    """Whether `panel.extension` or `holoviews.extension` has put its scripts in the notebook.

    Without this, they are loaded a second time.
    """
    return bool(getattr(extension, "_loaded", False))


def is_connected(document: Document) -> bool:
    """Whether a browser has this page open. Bokeh's own word comes half a minute late.

    Without this, a closed tab's work goes on until then.
    """
    session = getattr(document.session_context, "session", None)
    return getattr(session, "connection_count", 1) > 0


def says_tab_closed(error: BaseException | None) -> bool:
    """Whether this is how Bokeh meets a closing tab that its own ping has already given up.

    Without this, such a visitor leaves a traceback in the server's log.
    """
    if not isinstance(error, AssertionError):
        return False
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    return any(frame.f_code.co_qualname == "ServerConnection.session" for frame in frames[-1:])
