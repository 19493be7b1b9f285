"""One program in each language: the loop takes `items` and `limit` and gives `total`."""

import pytest

from faultcast.code.refactoring.steps import steps_for
from faultcast.code.source.analysis import analyse

BRACES = """\
{head} {{
    {total} = 0;
    if ({v}limit < 0 || {v}limit > 99 || {v}other) {{ return 0; }}
    {loop} {{
        if ({v}item > {v}limit && {v}item < 50) {{
            {v}total += {v}item;
        }} else if ({v}item == 7) {{
            {jump};
        }}
    }}
    if ({v}total > 9 || {v}other) {{ return 1; }}
    return {v}total + 1;
}}
"""
C = "int f(int *items, int limit, int other)", "int total"
LANGUAGES = {
    "a.js": ("function f(items, limit, other)", "let total", "for (const item of items)"),
    "a.ts": (
        "function f(items: number[], limit: number, other = 0)",
        "let total",
        "for (const item of items)",
    ),
    "a.c": (*C, "for (int item = items[0]; item; item--)"),
    "a.cpp": (*C, "for (int item : items)"),
    "A.java": ("class A { int f(int[] items, int limit, int other)", "int total", "for (int item : items)"),
    "A.cs": (
        "class A { int F(int[] items, int limit, int other)",
        "var total",
        "foreach (var item in items)",
    ),
    "a.php": ("<?php function f($items, $limit, $other)", "$total", "foreach ($items as $item)"),
    "a.rs": ("fn f(items: Vec<i32>, limit: i32, other: bool) -> i32", "let mut total", "for item in items"),
    "a.go": (
        "package a; func f(items []int, limit, other int) int",
        "var total",
        "for _, item := range items",
    ),
}
RUBY = """\
def f(items, limit, other)
  total = 0
  return 0 if limit < 0 || limit > 99 || other
  items.each do |item|
    if item > limit && item < 50
      total += item
    elsif item == 7
      {jump}
    end
  end
  return 1 if total > 9 || other
  total + 1
end
"""


def steps(path, text):
    function = analyse(path, text.encode()).functions[0]
    return steps_for(path, text.encode(), function.name, function.start_line)


def program(path, jump):
    if path == "a.rb":
        return RUBY.format(jump=jump)
    head, total, loop = LANGUAGES[path]
    text = BRACES.format(head=head, total=total, loop=loop, jump=jump, v="$" * path.endswith("php"))
    return text + "}\n" * head.startswith("class")


@pytest.mark.parametrize("path", [*LANGUAGES, "a.rb"])
def test_the_names_that_go_in_and_out(path):
    (step,) = steps(path, program(path, "break"))
    given = {name.lstrip("$") for name in step.extraction.inputs}
    assert (step.start_line, step.end_line, given) == (4, 10, {"items", "limit", "total"})
    assert [name.lstrip("$") for name in step.extraction.outputs] == ["total"]
    assert (step.extraction.complexity_before, step.extraction.complexity_after) in ((10, 6), (9, 6))


@pytest.mark.parametrize("path", [*LANGUAGES, "a.rb"])
def test_a_return_in_the_middle_is_never_cut_off_from_its_function(path):
    for step in steps(path, program(path, "return 3")):
        assert step.end_line == 12
        assert "returns the result" in step.message


def test_go_passes_errors_on():
    checks = "".join(
        f"\tif err := load({n}, name); err != nil {{\n\t\treturn nil, err\n\t}}\n" for n in range(4)
    )
    tail = "\tif a || b {\n\t\treturn one, nil\n\t}\n\tif c {\n\t\treturn two, nil\n\t}\n"
    tail += "\tdefer stop()\n\treturn nil, nil\n"
    (step,) = steps("a.go", f"package a\nfunc f(name string) (*T, error) {{\n{checks}{tail}}}\n")
    assert "takes name and returns any error" in step.message
    assert step.end_line <= 14


DEEP = "".join("    " * level + f"if a > {level}:\n{'    ' * level}    a += 1\n" for level in range(3, 7))


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        (f"    for a in b:\n        if a:\n{DEEP}", "go to the next round early"),
        (
            f"    for a in b:\n        if a:\n{DEEP}        else:\n            raise E\n",
            "short else comes first",
        ),
        (f"    for a in b:\n        if a:\n            continue\n        else:\n{DEEP}", "Drop the else"),
        (f"    for a in b:\n        if a:\n{DEEP}        print(a)\n", None),
        (f"    for a in b:\n        if a:\n{DEEP}        else:\n            print(a)\n", None),
    ],
)
def test_flattening(text, advice):
    found = [step.message for step in steps("a.py", f"def f(b):\n{text}") if step.kind == "flatten"]
    assert len(found) == bool(advice)
    assert all(advice in message and "from 6 to 5" in message for message in found)


def test_a_broken_function_or_another_language_gives_no_step():
    assert steps_for("a.js", program("a.js", "break +* ?").encode(), "f", 1) == []
    assert steps_for("a.lua", b"function f() end", "f", 1) == []
