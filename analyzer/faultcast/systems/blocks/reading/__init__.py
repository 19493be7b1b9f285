"""A block diagram's file, checked and turned into a system."""
