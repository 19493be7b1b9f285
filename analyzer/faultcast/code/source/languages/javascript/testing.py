"""The test frameworks."""

from faultcast.code.source.testing import Testing

TESTING = Testing(
    test=rb"""(?<![\w.$])[xf]?(?:it|test|specify)(?:\.\w+)*\(\s*(?:'(.*?)'|"(.*?)"|`(.*?)`)\s*,""",
    skipped=rb"^\s*((it|test|describe|suite|context)(\.\w+)*\.(skip|todo|fixme)\b(?!If)|x(it|test|describe)\b"
    rb"|(it|test|describe)\(.*\{ *skip: *(true|['\"]))",
    skips=rb"(this|t|ctx|context)\.skip\(|return;?\s*$",
    focused=rb"^\s*((it|test|describe|suite|context)(\.\w+)*\.only(\(|\.(each|for)\b)"
    rb"|f(it|describe)\(\s*['\"`])",
)
