"""Handing a file to the browser."""

import base64
import io
from typing import IO, Any, ClassVar

from .native import Native


class Download(Native):
    """Sends a file in pieces, each when the last has arrived, so that none blocks the server."""

    _template = '<span id="anchor"></span>'
    _scripts: ClassVar = {
        "shown": """
          const {name, piece, offset, last} = data.shown
          if (piece === undefined) return
          if (!offset) state.pieces = []
          // A plain loop is many times faster than Uint8Array.from.
          const text = atob(piece), bytes = new Uint8Array(text.length)
          for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i)
          state.pieces?.push(bytes)
          if (last && state.pieces) {
            const href = URL.createObjectURL(new Blob(state.pieces))
            Object.assign(document.createElement("a"), {href, download: name}).click()
            setTimeout(() => URL.revokeObjectURL(href), 60000)
            state.pieces = null
          }
          data.entry = {offset, at: Date.now()}""",
    }
    _PIECE = 2**20

    def __init__(self) -> None:
        super().__init__(height=0)
        self._name = ""
        self._file: IO[bytes] = io.BytesIO()

    def send(self, name: str, file: IO[bytes]) -> None:
        """Start a download, and close the file when it is done."""
        self._file.close()
        self._name, self._file = name, file
        file.seek(0)
        self._next()

    def receive(self, entry: dict[str, Any]) -> None:
        if self.shown.get("last"):
            self._file.close()
            self.shown = {}
        elif entry["offset"] == self.shown.get("offset"):
            self._next()

    def _next(self) -> None:
        offset, piece = self._file.tell(), self._file.read(self._PIECE)
        text, last = base64.b64encode(piece).decode(), len(piece) < self._PIECE
        self.shown = {"name": self._name, "piece": text, "offset": offset, "last": last}
