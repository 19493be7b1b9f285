"""Features to scores and reasons."""
