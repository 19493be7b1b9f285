"""The test frameworks."""

from faultcast.code.source.testing import Testing

TESTING = Testing(
    test=rb"(?s)\[(?:Fact|Theory|Test|TestCase|TestMethod)\b.*\b(?:void|Task)\s+(\w+)",
    skipped=rb"^\s*\[(.*, *)?(Ignore\b|(Fact|Theory)\(.*\bSkip *=)",
    skips=rb"Assert\.(Ignore|Inconclusive|Skip)\(|return;",
)
