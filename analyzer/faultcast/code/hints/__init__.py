"""Hints: what a reader can check about a change. docs/adding-a-hint.md says how to add a kind."""
