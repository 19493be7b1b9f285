"""The test frameworks."""

from faultcast.code.source.testing import Testing

TESTING = Testing(
    test=rb"^func (?:\(.*?\) )?(Test\w*)\(",
    skipped=rb"^//go:build ignore",
    skips=rb"\w+\.Skip(f|Now)?\(|return\s*$",
)
