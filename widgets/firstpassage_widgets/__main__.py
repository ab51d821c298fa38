"""``python -m firstpassage_widgets`` is the ``firstpassage`` command."""

import sys

from .cli import main

sys.exit(main())
