"""``functools.cached_property`` as it is from Python 3.12 on: without a lock.

In 3.11 one lock serves all instances of a class. A thread that is paused at a checkpoint while it
holds that lock would block the very thread that it waits for.
"""

import functools
from contextlib import nullcontext
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    cached_property = functools.cached_property
else:

    class cached_property(functools.cached_property):
        def __init__(self, function: object) -> None:
            super().__init__(function)
            self.lock = nullcontext()
