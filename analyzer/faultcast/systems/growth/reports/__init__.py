"""Reliability from test results, as text, a table or a plot."""
