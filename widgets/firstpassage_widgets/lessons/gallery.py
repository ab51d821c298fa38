"""Every picture, by its name in ``lessons.toml``."""

from . import laws, paths, rejection

PICTURES = paths.PICTURES | laws.PICTURES | rejection.PICTURES
