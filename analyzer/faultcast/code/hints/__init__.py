"""Hints: what a reader can check about a change. docs/extending.md says how to add a kind."""
