"""The test frameworks."""

from faultcast.code.source.testing import Testing

TESTING = Testing(
    test=rb"(?s)#\[(?:\w+::)?(?:rs)?test\b.*\bfn (\w+)",
    skipped=rb"^\s*#\[ignore\b",
    skips=rb"return;",
)
