"""A solved block diagram as text, CSV, curves or a state graph."""
