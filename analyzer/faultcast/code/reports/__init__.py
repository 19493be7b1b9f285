"""One finished result to each output format."""
