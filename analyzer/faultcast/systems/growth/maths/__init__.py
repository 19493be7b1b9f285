"""Reliability from test results: how fast failures are dying out, and how many are left."""
