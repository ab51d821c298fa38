"""The boundary editor, which Explore holds and which also works alone."""
