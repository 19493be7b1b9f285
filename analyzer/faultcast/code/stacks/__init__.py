"""The frames of a call stack, from a profile or a crash, and where they are in the source."""
