"""The test frameworks."""

from faultcast.code.source.testing import Testing

TESTING = Testing(
    test=rb"\bdef (test\w*)",
    skipped=rb"^\s*(@|pytestmark = \[?)(\w+\.)*(skip\b|expectedFailure|skip[iI]f\(True\b"
    rb"|xfail\s*($|\((\)|reason|strict|raises)))",
    skips=rb"(pytest\.(skip|xfail)|self\.skipTest)\(|raise (unittest\.)?SkipTest|return\s*$",
)
