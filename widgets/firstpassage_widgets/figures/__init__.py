"""What every plot offers, whichever view it is in."""
