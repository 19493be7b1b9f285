"""Blocks of code that stand in more than one place, also under other names."""
