"""Tables as people save them: from a file to named columns of numbers, with their units.

Nothing here knows what a table is about. A reader brings the names that it looks for and its
limit, chooses among the columns, and checks the values.
"""

from .cells import Limit
from .columns import Column, Table
from .errors import TableError
from .frames import frame_records
from .kinds import Kind
from .layout import read_table
from .records import Records, read_records
from .values import Values, read_values

__all__ = [
    "Column",
    "Kind",
    "Limit",
    "Records",
    "Table",
    "TableError",
    "Values",
    "frame_records",
    "read_records",
    "read_table",
    "read_values",
]
