"""A Markov model's file or matrix, checked and turned into a model."""
