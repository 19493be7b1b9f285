"""Replaying the log, to give each line of a commit the commits that changed it."""
