"""The parts of the view "Your data"."""
