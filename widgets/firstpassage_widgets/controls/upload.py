"""Choosing a file to upload."""

import base64
from collections.abc import Callable
from typing import Any, ClassVar

from firstpassage.limits import MAX_FILE_BYTES

from .native import Native


class Upload(Native):
    """Calls ``on_file(name, content)``.

    The file travels in pieces, so that none blocks the server or a slow line. The browser cuts it
    off just past the limit, and it is then refused with a message.
    """

    _template = """
    <label id="label"></label> <span id="progress" class="hint" role="status"></span><br></br>
    <input id="picker" type="file" onchange="${script('chosen')}"></input>
    """
    _scripts: ClassVar = {
        "render": "label.textContent = data.shown.label; label.htmlFor = picker.id",
        "chosen": """
          const [file] = picker.files
          if (!file) return
          Object.assign(state, {name: file.name, file: file.slice(0, data.shown.limit + 1), end: 0})
          state.piece = 2 ** 13
          self.send()
          picker.value = ''""",
        "send": """
          const {name, file, end: offset} = state, reader = new FileReader()
          const end = (state.end = offset + state.piece), at = (state.at = Date.now())
          progress.textContent = `sending, ${Math.floor((100 * offset) / file.size) || 0}%`
          view.el.dispatchEvent(new Event("input", {bubbles: true, composed: true}))
          reader.onerror = () => { progress.textContent = `${name} could not be read` }
          reader.onload = () => {
            const content = reader.result.split(",")[1] ?? ""
            if (at == state.at) data.entry = {name, content, offset, last: end >= file.size, at}
          }
          reader.readAsDataURL(file.slice(offset, end))""",
        "shown": """
          if (!state.file || data.shown.received !== state.at) return
          // A piece is about a second's worth, so that the line stays free for other messages.
          const growth = Math.min(1000 / (Date.now() - state.at + 1), 4)
          state.piece = Math.round(Math.min(Math.max(state.piece * growth, 2 ** 12), 2 ** 20))
          if (state.end < state.file.size) self.send(); else progress.textContent = ''""",
    }

    def __init__(self, label: str, on_file: Callable[[str, bytes], object]) -> None:
        super().__init__(shown={"label": label, "limit": MAX_FILE_BYTES})
        self._on_file, self._content = on_file, bytearray()

    def receive(self, entry: dict[str, Any]) -> None:
        self._content[entry["offset"] :] = base64.b64decode(entry["content"])
        if entry["last"] or len(self._content) > MAX_FILE_BYTES:
            content, self._content = bytes(self._content), bytearray()
            self._on_file(str(entry["name"]), content)
        self.show(received=entry["at"])
