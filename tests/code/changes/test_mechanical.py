"""Telling edits that cannot change behaviour from those that only look alike."""

import pytest

from tests.code.changes.scored import score

TOTAL = """def total(items, limit=10):
    kept = [item for item in items if item.size > limit]
    result = min(kept) * (limit + 1)
    options = {
        mode: Mode.FAST,
        size: 100,
    }
    return run(result, options).split(",")
"""
TYPED = """from typing import (
    Any,
    cast,
)


def total(
    items: list[Item],
    limit: int | None = 10,
) -> dict[str, Any]:
    kept: list[Item] = [item for item in items if item.size > limit]
    assert limit is not None
    result = cast(int, min(kept)) * (limit + 1)
    options: Options = {
        mode: Mode.FAST,
        size: 100,
    }
    return run(result, options).split(",")
"""
SCRIPT = """function total(items, limit) {
  const kept = items.slice(limit);
  return run({ size: 100 }, kept);
}
"""


@pytest.mark.parametrize(
    ("path", "before", "after", "reason"),
    [
        ("a.py", TOTAL, TYPED, "type annotations"),
        ("a.py", TOTAL, TOTAL.replace("kept", "chosen").replace("limit", "most"), "names"),
        ("a.py", TOTAL, TOTAL.replace("total", "grand_total"), "names"),
        ("a.py", TOTAL, TOTAL.replace("run(result, ", "run(\n        result,\n        "), "layout"),
        ("a.py", TOTAL, TOTAL.replace("    result", "    # The least.\n    result", 1), "comments"),
        ("a.py", TOTAL, TOTAL.replace("+ 1)", "+ 1)  # One more."), "layout"),
        ("a.py", TOTAL, TOTAL.replace(":\n", ':\n    """The sum."""\n', 1), "comments"),
        (
            "a.py",
            TOTAL,
            TOTAL.replace("Mode.FAST", "fast").replace("    op", "    fast = Mode.FAST\n    op"),
            "names",
        ),
        ("a.ts", SCRIPT, SCRIPT.replace("items, limit)", "items: Item[], limit: number): Total"), "type"),
        ("a.js", SCRIPT, SCRIPT.replace("kept", "rest"), "names"),
    ],
)
def test_a_mechanical_change_is_low_and_says_why(path, before, after, reason):
    result = score({path: before}, {path: after})
    assert (result.mechanical, result.level) == (True, "low")
    assert reason in result.reasons[0]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("min(", "max("),
        ("> limit", ">= limit"),
        ("(limit + 1)", "limit + 1"),
        ("limit=10", "limit: int = 11"),
        ("Mode.FAST", "Mode.SLOW"),
        ("size: 100", "size: 200"),
        ('split(",")', 'split(";")'),
        ('split(",")', 'split(", ")'),
        ("run(result, options)", "run(options, result)"),
        ("    return run", "return run"),
        ("    result = min", "    kept = min"),
        ("    result = min(kept) * (limit + 1)\n", ""),
    ],
)
def test_a_real_edit_is_not_mechanical(old, new):
    assert not score({"a.py": TOTAL}, {"a.py": TOTAL.replace(old, new)}).mechanical


def test_moving_a_function_to_another_file_is_mechanical_and_deleting_it_is_not():
    moved = score({"a.py": "LIMIT = 1\n" * 30 + TOTAL}, {"a.py": "LIMIT = 1\n" * 30, "b.py": TOTAL})
    assert (moved.mechanical, moved.risk) == (True, 0)
    assert [(spot.path, spot.start_line, spot.end_line) for spot in moved.spots] == [("b.py", 1, 8)]
    assert not score({"a.py": TOTAL}, {}).mechanical
