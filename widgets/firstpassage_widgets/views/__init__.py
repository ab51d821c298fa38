"""The views. Each reads a `Scenario`, works alone in a notebook, and holds no mathematics."""
