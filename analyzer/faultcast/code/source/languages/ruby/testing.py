"""The test frameworks."""

from faultcast.code.source.testing import Testing

TESTING = Testing(
    test=rb"""\bdef (test_\w*)|^\s*[xf]?(?:it|test|specify)[ (]\s*(?:'(.*?)'|"(.*?)")""",
    skipped=rb"^\s*(x(it|describe|context|specify)\b"
    rb"|(it|describe|context)\b.*, *(skip: *(true|['\"])|:skip\b))",
    skips=rb"(skip|pending|omit)\b(?!.*\b(if|unless)\b)(?! *=)",
    focused=rb"^\s*(f(it|describe|context)[ (]\s*['\"A-Z]"
    rb"|(it|describe|context)\b.*, *(focus: *true|:focus\b))",
)
