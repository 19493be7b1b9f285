"""Concrete steps that make a function simpler: lines to extract, and nesting to flatten."""
