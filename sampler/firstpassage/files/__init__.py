"""Getting work in and out. ``docs/files.md`` specifies the formats."""

from .boundary_table import (
    BoundaryTable,
    parse_boundary,
    parse_boundary_table,
    read_boundary,
    read_boundary_table,
)
from .boundary_text import boundary_from_text, boundary_to_text
from .disk import FilePath, OutputKeptError, replacing
from .events import dump_events, format_of, read_events, write_events
from .jump_sizes_text import JUMP_LAWS, jump_sizes_from_text, jump_sizes_to_text
from .links import settings_from_link, settings_to_link
from .process_fields import BASE_FIELDS, process_to_fields, process_to_python, process_with
from .settings import MOST_PINS, Settings, boundary_to_python, read_scenario, write_scenario
from .tables import TableError
from .wear import Wear, example_wear, parse_wear, read_wear
from .workspace import Workspace, as_text

__all__ = [
    "BASE_FIELDS",
    "JUMP_LAWS",
    "MOST_PINS",
    "BoundaryTable",
    "FilePath",
    "OutputKeptError",
    "Settings",
    "TableError",
    "Wear",
    "Workspace",
    "as_text",
    "boundary_from_text",
    "boundary_to_python",
    "boundary_to_text",
    "dump_events",
    "example_wear",
    "format_of",
    "jump_sizes_from_text",
    "jump_sizes_to_text",
    "parse_boundary",
    "parse_boundary_table",
    "parse_wear",
    "process_to_fields",
    "process_to_python",
    "process_with",
    "read_boundary",
    "read_boundary_table",
    "read_events",
    "read_scenario",
    "read_wear",
    "replacing",
    "settings_from_link",
    "settings_to_link",
    "write_events",
    "write_scenario",
]
