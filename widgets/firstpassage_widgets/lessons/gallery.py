"""Every picture, by its name in ``lessons.toml``."""

from . import drift, laws, paths, rejection

PICTURES = paths.PICTURES | laws.PICTURES | rejection.PICTURES | drift.PICTURES
