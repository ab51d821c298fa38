"""Getting work in and out: the drawer, scripts, saved pages, and the settings of a link."""
