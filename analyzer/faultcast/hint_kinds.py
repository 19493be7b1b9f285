"""The kinds of hint, in the order in which reports list them. Each is a module of `code/hints/kinds`."""

from typing import Literal, get_args

HintKind = Literal[
    "regression",
    "defect",
    "changed",
    "broken-call",
    "removed-guard",
    "weakened-test",
    "undoes-fix",
    "missing-partner",
    "lint",
    "crashed",
    "unpinned",
    "survived",
    "untested",
    "duplicate",
]
HINT_KINDS: tuple[HintKind, ...] = get_args(HintKind)
