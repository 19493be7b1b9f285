"""Telling bug fixes from other commits."""
