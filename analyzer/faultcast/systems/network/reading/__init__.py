"""A network's file, checked and turned into numbered nodes and links."""
