"""Extraction in Python, where the language's own parser lets us prove it and carry it out."""
