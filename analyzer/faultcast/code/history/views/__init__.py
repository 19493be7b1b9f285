"""Views of a replayed history: activity, authors, blame and change coupling."""
