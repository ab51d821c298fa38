"""Choosing a file to upload."""

import base64
from collections.abc import Callable
from typing import Any, ClassVar

from firstpassage._limits import MAX_FILE_BYTES

from .native import Native


class Upload(Native):
    """Calls ``on_file(name, content)``.

    The browser cuts a file off just past the limit. It is then refused with a message, whereas a
    whole large one would drop the connection.
    """

    _template = """
    <label id="label"></label><br></br>
    <input id="picker" type="file" onchange="${script('chosen')}"></input>
    """
    _scripts: ClassVar = {
        "render": "label.textContent = data.shown.label; label.htmlFor = picker.id",
        "chosen": """
          const [file] = picker.files, reader = new FileReader()
          if (!file) return
          reader.onload = () => {
            const content = reader.result.split(",")[1] ?? ""
            data.entry = {name: file.name, content, at: Date.now()}
            picker.value = ""
          }
          reader.readAsDataURL(file.slice(0, data.shown.limit + 1))""",
    }

    def __init__(self, label: str, on_file: Callable[[str, bytes], object]) -> None:
        super().__init__(shown={"label": label, "limit": MAX_FILE_BYTES})
        self._on_file = on_file

    def receive(self, entry: dict[str, Any]) -> None:
        self._on_file(str(entry["name"]), base64.b64decode(entry["content"]))
