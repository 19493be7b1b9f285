"""Replaying, training and testing the model of changes."""
