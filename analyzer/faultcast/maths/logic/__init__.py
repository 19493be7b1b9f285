"""Boolean functions: formulas, their decision diagrams, probabilities and minimal cut sets."""
