"""Many events in few numbers: moments, histograms, their exact values, and sweeps."""
