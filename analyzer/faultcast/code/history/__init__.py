"""What git knows about each function and file. The only package that runs git."""
