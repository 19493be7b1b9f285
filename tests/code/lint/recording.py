"""A project with an old and a new warning for each linter, and a recorder of what they say of both versions.

With the linters on PATH, and ESLint's formatters installed beside it: python -m tests.code.lint.recording
"""

import json
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

RECORDED = Path(__file__).with_name("recorded")
SETUP = {
    "eslint.config.mjs": 'export default [{ rules: { eqeqeq: "error" } }];\n',
    "go.mod": "module example.com/shop\n\ngo 1.19\n",
    "Cargo.toml": '[package]\nname = "shop"\nversion = "0.1.0"\nedition = "2021"\n',
    ".gitignore": "target\nCargo.lock\nnode_modules\n",
}
# Each file's head, and a function that gets one warning. The change writes another above the first.
SOURCES = {
    "shop/cart.py": ("import os\n", "def {}() -> int:\n    left = os.sep\n    return 'no'\n"),
    "web/cart.js": ("// Carts.\n", "export function {}(a) {{\n  return a == 1;\n}}\n"),
    "web/cart.ts": ("// Carts.\n", "export function {}(): number {{\n  return 'no';\n}}\n"),
    "cart/cart.go": ('package cart\nimport "fmt"\n', 'func {}() {{\n\tfmt.Printf("%d", "no")\n}}\n'),
    "src/lib.rs": ("// Carts.\n", "pub fn {}() -> u8 {{\n    return 1;\n}}\n"),
    "c/cart.c": ("/* Carts. */\n", "int {}(void) {{\n  int left;\n  return 0;\n}}\n"),
}
BASE = SETUP | {path: head + body.format("old") for path, (head, body) in SOURCES.items()}
CHANGED = {
    path: head + body.format("fresh").replace("left", "lost").replace("1;", "2;") + "\n" + body.format("old")
    for path, (head, body) in SOURCES.items()
}
_RUFF = "ruff check --isolated --no-cache --select F --output-format "
_GCC, _TSC = "gcc -Wall -c -o /dev/null c/cart.c", "tsc --noEmit web/cart.ts"
COMMANDS = {
    **{f"ruff-{form}": _RUFF + form for form in ("full", "concise", "json", "sarif", "gitlab")},
    "mypy": "mypy --cache-dir=/dev/null shop",
    "mypy-json": "mypy --cache-dir=/dev/null -O json shop",
    **{f"eslint-{form}": f"eslint -f {form} web/cart.js" for form in ("stylish", "json", "checkstyle")},
    "eslint-sarif": "eslint -f @microsoft/eslint-formatter-sarif web/cart.js",
    "tsc": _TSC,
    "tsc-pretty": f"{_TSC} --pretty",
    "vet": "go vet ./cart",
    **{f"clippy-{form}": f"cargo clippy --message-format {form}" for form in ("human", "short", "json")},
    "gcc": _GCC,
    "gcc-colours": f"{_GCC} -fdiagnostics-color=always -Werror",
}
FAILURES = {
    "ruff": "ruff check --config missing.toml",
    "mypy": "mypy missing.py",
    "mypy-syntax": "mypy --cache-dir=/dev/null broken.py shop",
    "eslint": "eslint -c missing.mjs web",
    "tsc": "tsc -p missing.json",
    "vet": "go vet ./missing",
    "clippy": "cargo clippy --manifest-path missing/Cargo.toml",
    "gcc": "gcc -c broken.c",
}


def record(root):
    packages = Path(shutil.which("eslint")).parents[1]
    (root / "node_modules").symlink_to(packages)

    def run(command):
        done = subprocess.run(
            shlex.split(command), cwd=root, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False
        )
        return done.stdout.decode().replace(str(root), "/ci/shop").replace(str(packages), "/ci/node_modules")

    broken = {"broken.py": "def f(:\n", "broken.c": '#include "missing.h"\n'}
    for name, files, commands in (
        ("base", BASE, COMMANDS),
        ("new", CHANGED, COMMANDS),
        ("failed", broken, FAILURES),
    ):
        for path, text in files.items():
            (root / path).parent.mkdir(exist_ok=True)
            (root / path).write_text(text)
        outputs = {tool: run(command) for tool, command in commands.items()}
        (RECORDED / f"{name}.json").write_text(json.dumps(outputs, indent=1) + "\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        record(Path(folder).resolve())
