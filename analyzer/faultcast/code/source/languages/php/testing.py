"""The test frameworks."""

from faultcast.code.source.testing import Testing

TESTING = Testing(
    test=rb"""(?s)\bfunction (test\w*)|#\[Test\].*\bfunction (\w+)|^\s*(?:it|test)\(\s*['"](.*?)['"]\s*,""",
    skipped=rb"^\s*\}\)->skip\(\s*['\")]",
    skips=rb"(\$this->|self::|static::)markTest(Skipped|Incomplete)\(|return;",
    focused=rb"^\s*\}\)->only\(",
)
