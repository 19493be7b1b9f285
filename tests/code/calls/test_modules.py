"""Imports lead where the language's own tool says. With that tool at hand, it is asked too."""

import json
import re
import shutil
import subprocess

import pytest

from tests.code.calls.graphs import Graph, edges

F = "export function f() { return 1 }\n"
TYPESCRIPT = {
    "package.json": {"workspaces": ["packages/*"]},
    "packages/tsconfig/package.json": {"name": "@demo/tsconfig"},
    "packages/tsconfig/base.json": {
        "compilerOptions": {"module": "esnext", "moduleResolution": "bundler", "paths": {"@/*": ["./lost/*"]}}
    },
    "config/tsconfig.paths.json": {
        "compilerOptions": {
            "paths": {
                "@/*": ["../lib/*"],
                "@/deep/*": ["../none/*", "../deep/*"],
                "~/*": ["${configDir}/own/*"],
            }
        }
    },
    "config/tsconfig.strict.json": {"compilerOptions": {"strict": True}},
    "app/tsconfig.json": {
        "extends": ["@demo/tsconfig/base.json", "../config/tsconfig.paths", "../config/tsconfig.strict.json"],
        "compilerOptions": {"rootDirs": ["src", "made"]},
    },
    "app/package.json": {
        "name": "app",
        "imports": {"#in/*": {"browser": "./web/*.ts", "default": "./in/*.ts"}},
    },
    "packages/kit/package.json": {
        "name": "@demo/kit",
        "exports": {
            ".": {"require": "./old.cts", "import": "./new.ts"},
            "./*": "./src/parts/*.ts",
            "./tools/*": "./src/kit/*.ts",
            "./hidden/*": None,
        },
    },
}
IMPORTS = {
    "@/a": "lib/a.ts",
    "@/deep/b": "deep/b.ts",
    "~/c": "app/own/c.ts",
    "./d": "app/made/d.ts",
    "./e.mjs": "app/src/e.mts",
    "./g.js": "app/src/g.ts",
    "#in/h": "app/in/h.ts",
    "@demo/kit": "packages/kit/new.ts",
    "@demo/kit/price": "packages/kit/src/parts/price.ts",
    "@demo/kit/tools/saw": "packages/kit/src/kit/saw.ts",
    "@demo/kit/hidden/i": None,
}
DECOYS = """packages/tsconfig/lost/a.ts lib/deep/b.ts app/src/e.ts app/src/g.js app/web/h.ts
    packages/kit/old.cts packages/kit/src/parts/tools/saw.ts packages/kit/src/parts/hidden/i.ts"""


def written(folder, project):
    for path, text in project.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_text(text)


def typescript_project():
    main = "".join(
        f"import {{ f as f{n} }} from '{name}'\nfunction use{n}() {{ f{n}() }}\n"
        for n, name in enumerate(IMPORTS)
    )
    sources = dict.fromkeys([*filter(None, IMPORTS.values()), *DECOYS.split()], F) | {"app/src/main.ts": main}
    return sources | {path: json.dumps(data) for path, data in TYPESCRIPT.items()}


def test_typescript_paths_exports_and_imports():
    graph = Graph(typescript_project()).whole
    found = {graph.nodes[call.caller].name: graph.nodes[call.callee].path for call in graph.calls}
    assert {name: found.get(f"use{n}") for n, name in enumerate(IMPORTS)} == IMPORTS


@pytest.mark.skipif(not shutil.which("tsc"), reason="needs tsc")
def test_tsc_agrees(tmp_path):
    written(tmp_path, typescript_project())
    (tmp_path / "node_modules").mkdir()
    (tmp_path / "node_modules/@demo").symlink_to(tmp_path / "packages")
    command = ["tsc", "-p", "app", "--traceResolution", "--listFilesOnly"]
    trace = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    found = dict(
        re.findall(rf"name '(\S+)' was successfully resolved to '{tmp_path.resolve()}/([^']+)'", trace)
    )
    assert {name: found.get(name) for name in IMPORTS} == IMPORTS


def package(name, more=""):
    return f'[package]\nname = "{name}"\nversion = "0.1.0"\nedition = "2021"\n{more}'


CARGO = {
    "Cargo.toml": '[workspace]\nmembers = ["app", "crates/*"]\n'
    '[workspace.dependencies]\nmoney = { path = "crates/rates", package = "demo-rates" }\n',
    "app/Cargo.toml": package(
        "app",
        '[[bin]]\nname = "app"\npath = "cli/start.rs"\n[dependencies]\nmoney.workspace = true\n'
        'demo-store = { path = "../crates/store" }\n',
    ),
    "app/cli/start.rs": 'mod help;\n#[path = "sys/unix.rs"]\nmod os;\n'
    "fn main() { money::price(); shelf::save(); help::show(); os::open(); }\n",
    "app/cli/help.rs": "pub fn show() { crate::os::open(); }\n",
    "app/cli/sys/unix.rs": "pub fn open() {}\n",
    "crates/rates/Cargo.toml": package("demo-rates"),
    "crates/rates/src/lib.rs": "pub fn price() {}\n",
    "crates/store/Cargo.toml": package("demo-store", '[lib]\nname = "shelf"\npath = "store.rs"\n'),
    "crates/store/store.rs": "mod disk;\npub fn save() { disk::write(); }\nfn flush() {}\n",
    "crates/store/disk.rs": "pub fn write() { crate::flush(); }\n",
}


def test_a_cargo_workspace():
    assert Graph(CARGO).edges == edges("""
        start:main -> lib:price, store:save, help:show, unix:open
        help:show -> unix:open
        store:save -> disk:write
        disk:write -> store:flush
    """)


@pytest.mark.skipif(not shutil.which("cargo"), reason="needs cargo")
def test_cargo_agrees(tmp_path):
    written(tmp_path, CARGO)
    command = ["cargo", "metadata", "--offline", "--format-version=1"]
    nodes = json.loads(subprocess.check_output(command, cwd=tmp_path))["resolve"]["nodes"]
    assert {dependency["name"] for node in nodes for dependency in node["deps"]} == {"money", "shelf"}


def test_a_crate_from_a_registry_is_not_ours_of_the_same_name():
    manifest = package("app", '[dependencies]\nshelf = "1"\n')
    assert "start:main -> store:save" not in Graph(CARGO | {"app/Cargo.toml": manifest}).edges


def test_go_generics_and_replaced_modules():
    graph = Graph(
        {
            "go.mod": "module example.com/demo\nreplace other.org/rates v1.0.0 => ./fork\n",
            "fork/rates.go": """
            package rates
            func Price[T ~int](n T) T { return n }
            func Pair[T, U any](a T, b U) T { return a }
            func Zero[T any]() (z T) { return z }
            func Later[T any](a T) {}
            func Both[T, U any](a T) {}
            """,
            "main.go": """
            package main
            import "other.org/rates"
            func main() {
                a := rates.Price[int](2)
                rates.Pair[int, int](a, rates.Zero[int]())
                later, both := rates.Later[int], rates.Both[int, int]
                later(1)
                both(1)
            }
            """,
        }
    )
    assert graph.edges == edges("main:main -> rates:Price, rates:Pair, rates:Zero, rates:Later, rates:Both")
