"""Arithmetic, root-finding, rejection and variates. Nothing here knows of processes."""
