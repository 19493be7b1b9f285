"""Only `history` builds git commands, so that git's quirks are dealt with in one place."""

import ast
from pathlib import Path

import faultcast

PACKAGE = Path(faultcast.__file__).parent


def git_commands(source):
    """The lines that hand arguments to a `Repository`, or list them for a `git` of their own."""
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Call(ast.Attribute(owner, "run" | "ask" | "start" | "stream")):
                if "repo" in ast.unparse(owner).rpartition(".")[2].replace("report", ""):
                    yield node.lineno
            case ast.List([ast.Constant("git"), _, *_]):
                yield node.lineno


def test_no_other_package_builds_a_git_command():
    files = {path.relative_to(PACKAGE).as_posix(): path.read_bytes() for path in PACKAGE.rglob("*.py")}
    places = [
        f"{name}:{line}"
        for name, source in files.items()
        if b"repo" in source or b'"git"' in source
        for line in git_commands(source)
    ]
    outside = [place for place in places if not place.startswith("code/history/")]
    assert outside == [] and len(places) > 20
