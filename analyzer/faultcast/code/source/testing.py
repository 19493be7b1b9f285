"""How a test is marked, and switched off. Each language's `testing.py` has a `TESTING`."""

from typing import NamedTuple


class Testing(NamedTuple):
    """Patterns. A head is a function's first line with the decorators or attributes above it."""

    test: bytes
    """Matches the head of a test. Its last group that matches is the name."""
    skipped: bytes
    """Matches a line that switches off the test or suite that it starts or stands above, on any machine."""
    skips: bytes = rb"(?!)"
    """Matches the start of a statement that ends its test as skipped."""
    focused: bytes = rb"(?!)"
    """Matches a line that switches off all other tests."""
