"""A solved Markov model as text, CSV, a plot or a graph for other tools."""
