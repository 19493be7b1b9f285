"""The test frameworks."""

from faultcast.code.source.testing import Testing

TESTING = Testing(
    test=rb"(?s)@(?:\w*Test|TestFactory)\b.*\bvoid\s+(\w+)|\bvoid\s+(test\w*)",
    skipped=rb"^\s*(@\w+\s+)*@(Disabled|Ignore)\b|@Test\(.*\benabled *= *false",
    skips=rb"(\w+\.)?assumeTrue\(false|return;",
)
