"""The dashboard, its views as notebook widgets, and the command line."""
