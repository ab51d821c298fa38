import errno
from pathlib import Path


def lock(monkeypatch, *paths):
    """Refuse to replace these files, or any if none is given, as Windows does with open ones."""
    replace = Path.replace

    def unless_open(self, target):
        if not paths or target in paths:
            raise PermissionError(errno.EACCES, "Access is denied", str(self))
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", unless_open)
