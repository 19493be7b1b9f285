__version__ = "0.1.0"
SCHEMA = 1
"""The version of every result's JSON."""
