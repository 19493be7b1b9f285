import gc

import msgspec
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from faultcast.code.calls.resolve import build_call_graph
from faultcast.code.source.analysis import analyse
from faultcast.code.source.languages.python.annotations import annotated_value
from faultcast.code.source.links.model import Unit
from faultcast.code.source.links.typed import declared_value, named
from faultcast.code.source.units import SourceFile
from tests.code.calls.graphs import Graph, read
from tests.code.calls.test_python import SHOP


def test_cycles_end():
    graph = Graph(
        {
            "a.py": "from b import *\nfrom b import B, x\nclass A(B):\n    def f(self): self.g()\nx()\n",
            "b.py": "from a import *\nfrom a import A, x\nclass B(A):\n    def g(self): self.f()\n",
            "c.py": "def grow(x):\n    return grow([x, grow])\ngrow(grow)[0][0]()\n",
        }
    )
    assert {"a:A.f -> b:B.g", "b:B.g -> a:A.f", "c:grow -> c:grow"} <= graph.edges


def test_long_chains_of_aliases_and_bases_are_followed():
    aliases = "\n".join(f"f{step + 1} = f{step}" for step in range(3000))
    classes = "\n".join(f"class C{step + 1}(C{step}): pass" for step in range(1200))
    source = f"def f0(): pass\nclass C0:\n    def m(self): pass\n{aliases}\n{classes}\nf3000()\nC1200().m()\n"
    assert Graph({"m.py": source}).edges == {"m -> m:f0", "m -> m:C0.m"}


@pytest.mark.parametrize(
    ("path", "before", "after"),
    [
        ("m.py", "def f(): pass\ndef g(): return ", "\n"),
        ("m.js", "function f() {}\nfunction g() { return ", "; }"),
        ("m.go", "package m\nfunc f() {}\nfunc g() { return ", " }"),
        ("m.c", "int f() {}\nint g() { return ", "; }"),
        ("m.rs", "fn f() {}\nfn g() { ", "; }"),
        ("m.rb", "def f\nend\ndef g\n", "\nend\n"),
        ("m.php", "<?php function f() {}\nfunction g() { return ", "; }"),
    ],
)
def test_a_call_at_the_bottom_of_a_very_deep_tree_is_found(path, before, after):
    source = before + "h(\n" * 3000 + "f()" + ")" * 3000 + after
    assert Graph({path: source.replace(")" * 100, ")" * 100 + " ")}).edges == {"m:g -> m:f"}


def test_the_order_of_files_changes_nothing():
    files, _ = read(SHOP)
    assert build_call_graph(files) == build_call_graph(dict(reversed(files.items())))


def test_files_without_links_still_have_nodes():
    files, _ = read({"a.py": "def f(): pass\nf()\n", "b.py": "def g(): pass\n"})
    files["b.py"] = msgspec.structs.replace(files["b.py"], links=b"\xc1 damaged")
    files["c.lua"] = analyse("c.lua", b"function h()\n  return 1\nend\n")
    graph = build_call_graph(files)
    assert [node.name for node in graph.nodes] == ["<module>", "f", "<module>", "g", "<module>", "h"]
    assert [(call.caller, call.callee) for call in graph.calls] == [(0, 1)]
    assert build_call_graph({}).nodes == []


def test_names_and_paths_beyond_ascii():
    graph = Graph({"café.py": "def größe(): pass\n", "m.py": "# é\nfrom café import größe\ngröße()\n"})
    assert graph.edges == {"m -> café:größe"}


_JSON = st.recursive(
    st.none() | st.integers(0, 3) | st.sampled_from(["", "*", ".", "./a.js", "tsconfig"]),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(
            st.sampled_from(
                ["name", "bin", "main", "exports", "imports", "extends", "compilerOptions", "paths", "*"]
            ),
            inner,
        )
    ),
    max_leaves=8,
)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(_JSON, st.binary(max_size=20))
def test_a_damaged_manifest_costs_no_local_call(data, noise):
    files, _ = read(
        {
            "a.js": "import x from 'x'; import y from '.'; function f() {} f(); x(); y();",
            "b.py": "def f(): pass\nf()",
            "c.go": "package c\nfunc f() { f() }",
            "d.rs": "fn f() { f() }",
        }
    )
    manifests = dict.fromkeys(["pyproject.toml", "go.mod", "Cargo.toml", "jsconfig.json", "setup.cfg"], noise)
    manifests |= dict.fromkeys(["package.json", "tsconfig.json"], msgspec.json.encode(data))
    assert all(isinstance(file, SourceFile) for file in files.values())
    assert len(build_call_graph(files, manifests).calls) == 4


def test_nothing_of_a_resolved_program_stays_in_memory():
    build_call_graph(*read({"m.py": "def f(): print(len([]))\nf()\n"}))
    gc.collect()
    assert not any(type(found) is Unit for found in gc.get_objects())


@settings(max_examples=200, deadline=None, derandomize=True)
@given(
    st.lists(st.sampled_from([*"[]<>(),|+;.'&*= ", "::", "A", "Map", "dict", "tuple", "Optional", "type"]))
)
def test_any_text_may_stand_for_a_type(parts):
    for reader in (annotated_value, declared_value, named):
        packed = msgspec.msgpack.encode(reader("".join(parts)))
        assert isinstance(msgspec.msgpack.decode(packed), list | str | None)
