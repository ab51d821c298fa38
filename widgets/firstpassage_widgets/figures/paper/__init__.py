"""The plots and timings of the views on the paper's algorithms."""
