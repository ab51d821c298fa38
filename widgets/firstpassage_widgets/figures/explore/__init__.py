"""Explore's plots, with the laws, pins and words that they show."""
