"""The plots of the views of Monte Carlo estimates."""
