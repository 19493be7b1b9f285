"""The test frameworks."""

from faultcast.code.source.testing import Testing

TESTING = Testing(
    test=rb"\b(?:TYPED_)?TEST\w*\(\s*(?:\w+,\s*)?(?:DISABLED_)?(\w+|\".*?\")|\b(test_\w+)\(",
    skipped=rb"^\s*(TYPED_)?TEST\w*\(.*\bDISABLED_",
    skips=rb"(GTEST_SKIP|TEST_IGNORE\w*|SKIP)\(|return;",
)
