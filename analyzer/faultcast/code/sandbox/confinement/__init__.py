"""What a run may do, and how each system enforces that."""
