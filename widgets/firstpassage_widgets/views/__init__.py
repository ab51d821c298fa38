"""A file for each tab. Each reads a `Scenario`, works in a notebook, and holds no mathematics."""
