"""A check for people to read: in a terminal, and in the log of a GitHub workflow."""
