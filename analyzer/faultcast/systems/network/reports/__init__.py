"""A solved network as text, a table or a picture."""
