"""The risk of a change and of its lines."""
