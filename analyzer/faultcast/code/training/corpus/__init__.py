"""Training the built-in models on a corpus of real repositories."""
