"""Seeding small faults, and seeing which of them the tests miss."""
