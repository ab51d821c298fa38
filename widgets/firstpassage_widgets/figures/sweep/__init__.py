"""The axes and plots of the Sweep view."""
