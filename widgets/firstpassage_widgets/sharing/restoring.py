"""Checking the views' settings in a link or a file, before any of them is applied."""

from typing import Any

from firstpassage.files import Workspace, as_text

from ..settings import declared
from ..tabs import VIEWS


def read_views(workspace: Workspace) -> dict[str, dict[str, Any]]:
    """Each view's settings as its own values, or a `ValueError` that names the bad one."""
    for view in filter(None, (workspace.view, *workspace.views)):
        if view not in VIEWS:
            raise ValueError(f"view must be one of {', '.join(VIEWS)}; got {view!r}")
    return {view: _read(view, values) for view, values in workspace.views.items()}


def _read(view: str, values: Any) -> dict[str, Any]:
    settings = declared(VIEWS[view].load())
    for name in values.keys() - settings.keys():
        raise ValueError(f"{view} has no setting {name!r}; it has {', '.join(settings) or 'none'}")
    return {name: settings[name].from_text(as_text(value)) for name, value in values.items()}
