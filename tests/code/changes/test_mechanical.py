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


OLD_STYLE = """Pair = Tuple[str, List[int]]


def load(
    meta, name: str, bases: Tuple[type, ...],
    proxyConf: Optional[Conf],
    field: Union[Field, Text]
):
    methods: Dict[
        str, Union[None, Callable]
    ] = collect(name)
    fields: Union[Fields, None] = (
        meta.pop("fields", None)
    )
    return cast(
        "Deferred[Dict[str, Any]]",
        run(methods[
            name
        ], fields),
    )
"""
NEW_STYLE = """Pair = tuple[str, list[int]]


def load(
    meta, name: str, bases: tuple[type, ...],
    proxyConf: Conf | None,
    field: Field | Text,
):
    methods: dict[str, Callable | None] = (
        collect(name)
    )
    fields: Fields | None = meta.pop(
        "fields", None
    )
    return cast(
        "Deferred[dict[str, Any]]",
        run(methods[
            name
        ], fields),
    )
"""


def test_types_that_span_lines_are_mechanical():
    assert score({"a.py": OLD_STYLE}, {"a.py": NEW_STYLE}).mechanical
    assert score({"a.py": NEW_STYLE}, {"a.py": OLD_STYLE}).mechanical


@pytest.mark.parametrize(
    ("old", "new"), [("collect(name)", "collect(meta)"), ("  name\n", "  meta\n"), ('"fields"', '"field"')]
)
def test_a_value_beside_such_a_type_is_not(old, new):
    assert not score({"a.py": OLD_STYLE}, {"a.py": NEW_STYLE.replace(old, new)}).mechanical
    assert not score({"a.py": NEW_STYLE}, {"a.py": OLD_STYLE.replace(old, new)}).mechanical


def test_a_clean_up_that_also_deletes_code_is_low_but_not_mechanical():
    before = {f"m{n}.py": TOTAL for n in range(40)}
    result = score(before | {"z.py": "A = 1\nrun()\n"}, dict.fromkeys(before, TYPED) | {"z.py": "A = 1\n"})
    assert (result.mechanical, result.level, result.reasons) == (False, "low", ["it writes no new code"])


def test_one_real_edit_is_found_in_a_large_clean_up():
    before = {f"m{n}.py": TOTAL for n in range(40)} | {"z.py": "LIMIT = 1\n"}
    result = score(before, dict.fromkeys(before, TYPED) | {"z.py": "LIMIT = max(1, 2) if BIG else 3\n"})
    assert [spot.path for spot in result.spots if not spot.mechanical] == ["z.py"]
    assert result.reasons[0].startswith("makes mechanical edits to ")
    assert result.reasons[0].endswith("and writes 1")


MONITOR = """class Monitor:
    def __init__(self, crawler):
        self.crawler = crawler
        self.engine: Engine | None = None
        self.limit = 3

    def update(self, size):
        self.crawler.stats.set_value(
            "size", size
        )
        if self.engine is not None:
            log(f"Now {self.crawler.stats.get('size')} of {size}")
"""
WITH_FIELD = MONITOR.replace("self.crawler.stats", "self._stats").replace(
    "= crawler\n", "= crawler\n        self._stats: Stats = crawler.stats\n"
)
ON_ONE_LINE = WITH_FIELD.replace('(\n            "size", size\n        )', '("size", size)')


@pytest.mark.parametrize(
    "after",
    [
        WITH_FIELD,
        ON_ONE_LINE,
        MONITOR.replace("self.engine", "self._engine"),
        MONITOR.replace("size)", "amount)", 1)
        .replace(", size\n", ", amount\n")
        .replace("{size}", "{amount}"),
    ],
)
def test_new_names_for_fields_and_in_formatted_strings_are_mechanical(after):
    assert score({"a.py": MONITOR}, {"a.py": after}).mechanical
    assert score({"a.py": after}, {"a.py": MONITOR}).mechanical


@pytest.mark.parametrize(
    "after",
    [
        WITH_FIELD.replace("= crawler.stats", "= crawler.signals"),
        MONITOR.replace("if self.engine", "if self._engine"),
        MONITOR.replace("{size}", "{size + 1}"),
        MONITOR.replace("Now {", "Now  {"),
    ],
)
def test_another_field_or_another_text_is_no_new_name(after):
    assert not score({"a.py": MONITOR}, {"a.py": after}).mechanical


def test_lines_that_only_use_a_new_name_are_not_offered_for_reading():
    after = ON_ONE_LINE.replace("        if self", "        assert size\n        if self")
    after = after.replace("self.limit = 3", "self.limit = 3 if crawler.is_quick else 4")
    explained = sorted(
        spot.start_line for spot in score({"a.py": MONITOR}, {"a.py": after}).spots if not spot.mechanical
    )
    assert explained == [6, 10]


def test_moving_a_function_to_another_file_is_mechanical_and_deleting_it_is_not():
    moved = score({"a.py": "LIMIT = 1\n" * 30 + TOTAL}, {"a.py": "LIMIT = 1\n" * 30, "b.py": TOTAL})
    assert (moved.mechanical, moved.risk) == (True, 0)
    assert [(spot.path, spot.start_line, spot.end_line) for spot in moved.spots] == [("b.py", 1, 8)]
    assert not score({"a.py": TOTAL}, {}).mechanical
