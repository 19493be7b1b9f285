"""Talking to git: objects, diffs and patches. Every git command is built in `history`."""
