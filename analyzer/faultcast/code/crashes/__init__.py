"""Real failures: stack traces in logs, to the functions in which they happened."""
