"""A misspelt kind of node matches nothing and raises nothing, so each is checked against its grammar."""

import ast
from pathlib import Path

import pytest

from faultcast.code.source import languages
from faultcast.code.source.languages import NATIVE, knowledge_of
from faultcast.code.source.walker import walker_for

FOLDER = Path(languages.__file__).parent
NO_KINDS = {"blocks", "fallback", "links_as", "variables"}


def known_kinds(language):
    """A language's modules also serve those that extend it, and a variant has a grammar of its own."""
    family = [name for name, entry in NATIVE.items() if language in (name, entry.extends)]
    variants = ["typescript.tsx"] * ("typescript" in family)
    return {kind for dialect in family + variants for kind in walker_for(dialect).kind_names}


def listed(pairs):
    return {
        word for key, text in pairs if isinstance(text, str) and key not in NO_KINDS for word in text.split()
    }


def compared(path):
    """The strings that the code compares with `node.type`."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Compare) and getattr(node.left, "attr", "") == "type":
            right = node.comparators[0]
            for value in getattr(right, "elts", [right]):
                if isinstance(value, ast.Constant):
                    yield value.value


def test_the_list_and_the_folders_agree():
    assert {path.parent.name for path in FOLDER.glob("*/syntax.py")} == set(NATIVE)


@pytest.mark.parametrize("language", NATIVE)
def test_every_kind_and_field_in_the_tables_is_in_the_grammar(language):
    walker, tables = walker_for(language), knowledge_of(language, "tables")
    rows = (walker.syntax, tables.MUTATION, tables.REFACTORING, tables.ESTIMATE)
    for word in listed(pair for row in rows for pair in row._asdict().items()):
        kind, _, field = word.partition(".")
        assert kind in (known_kinds(language) if kind.startswith("jsx_") else walker.kind_names)
        assert not field or walker.grammar.field_id_for_name(field)


@pytest.mark.parametrize("language", NATIVE)
def test_every_kind_in_the_code_is_in_the_grammar(language):
    own = vars(knowledge_of(language, "links").WALKER)
    named = listed(pair for pair in own.items() if not pair[0].startswith("_"))
    named |= {name.removeprefix("on_") for name in own if name.startswith("on_")}
    named |= {kind for path in (FOLDER / language).glob("*.py") for kind in compared(path)}
    assert named - known_kinds(language) - {"ERROR"} == set()


def test_a_job_is_taken_from_the_language_that_is_extended():
    assert knowledge_of("typescript", "modules") is knowledge_of("javascript", "modules") is not None
    assert knowledge_of("go", "no_such_job") is knowledge_of("lua", "syntax") is None
