"""Findings with proof: a brief for the user's coding agent, and the test of each claim that comes back."""
