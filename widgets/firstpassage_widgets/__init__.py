"""The dashboard, its views as notebook widgets, figures to compose, and the command line.

In JupyterLab, one line shows a view:

    from firstpassage_widgets import Explore; Explore()

The public names are listed in ``__init__.pyi``, and each is imported when first used.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
