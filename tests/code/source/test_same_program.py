"""Random programs, written out in each language, against counts made on the program itself."""

from typing import NamedTuple

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.code.source.measuring import measured


class Spelling(NamedTuple):
    function: str
    start_if: str = "if (%s) {"
    else_if: str = "} else if (%s) {"
    otherwise: str = "} else {"
    loop: str = "while (%s) {"
    end: str = "}"
    call: str = "g();"
    both: str = " && "
    name: str = "a"


BARE = {"start_if": "if %s {", "else_if": "} else if %s {"}
SPELLINGS = {
    "py": Spelling("def f():\n%s", "if %s:", "elif %s:", "else:", "while %s:", "", "g()", " and "),
    "rb": Spelling("def f\n%s\nend", "if %s", "elsif %s", "else", "while %s", "end", "g()"),
    "go": Spelling("package p\nfunc f() {\n%s\n}", **BARE, loop="for %s {"),
    "rs": Spelling("fn f() {\n%s\n}", **BARE, loop="while %s {"),
    "php": Spelling("<?php\nfunction f() {\n%s\n}", else_if="} elseif (%s) {", name="$a"),
    **dict.fromkeys(["js", "ts", "tsx"], Spelling("function f() {\n%s\n}")),
    **dict.fromkeys(["c", "cpp"], Spelling("void f() {\n%s\n}")),
    **dict.fromkeys(["java", "cs"], Spelling("class K { void f() {\n%s\n} }")),
}


def statements(inner):
    block = st.lists(inner, min_size=1, max_size=2)
    guarded = st.tuples(st.integers(1, 3), block)
    return st.tuples(st.just("loop"), st.tuples(guarded), st.none()) | st.tuples(
        st.just("if"), st.lists(guarded, min_size=1, max_size=3), st.none() | block
    )


PROGRAMS = st.lists(st.recursive(st.none(), statements, max_leaves=8), min_size=1, max_size=3)


def written(block, words, depth=1):
    pad = " " * depth
    for statement in block:
        if statement is None:
            yield pad + words.call
            continue
        kind, arms, otherwise = statement
        for index, (terms, body) in enumerate(arms):
            head = words.loop if kind == "loop" else words.else_if if index else words.start_if
            yield pad + head % words.both.join([words.name] * terms)
            yield from written(body, words, depth + 1)
        if otherwise:
            yield pad + words.otherwise
            yield from written(otherwise, words, depth + 1)
        yield pad + words.end


def counted(block, depth=0):
    decisions, cognitive, nesting = 0, 0, depth
    for _, arms, otherwise in filter(None, block):
        decisions += sum(terms for terms, _ in arms)
        cognitive += depth + len(arms) + bool(otherwise) + sum(terms > 1 for terms, _ in arms)
        for body in [body for _, body in arms] + [otherwise or []]:
            inner = counted(body, depth + 1)
            decisions, cognitive, nesting = decisions + inner[0], cognitive + inner[1], max(nesting, inner[2])
    return decisions, cognitive, nesting


@pytest.mark.parametrize("suffix", SPELLINGS)
@given(program=PROGRAMS)
def test_every_language_gives_the_programs_own_counts(suffix, program):
    words = SPELLINGS[suffix]
    file = measured(f"a.{suffix}", words.function % "\n".join(written(program, words)))
    decisions, cognitive, nesting = counted(program)
    metrics = file.functions[0].metrics
    assert not file.damaged
    assert (metrics.cyclomatic, metrics.flow_branches) == (1 + decisions, 1 + 2 * decisions)
    assert (metrics.cognitive, metrics.nesting) == (cognitive, nesting)
