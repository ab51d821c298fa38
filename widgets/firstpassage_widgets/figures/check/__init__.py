"""The plots and verdicts of the Check view."""
