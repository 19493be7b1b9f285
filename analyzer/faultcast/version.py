__version__ = "0.3.0"
SCHEMA = 1
"""The version of every result's JSON."""
