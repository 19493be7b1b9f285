"""Real runs to counts of transfers between modules."""
