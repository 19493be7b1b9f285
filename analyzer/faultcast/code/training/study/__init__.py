"""Which metrics matter, and which classifier does best, on a labelled table."""
