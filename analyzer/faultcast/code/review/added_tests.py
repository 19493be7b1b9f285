"""Whether the tests that a change adds would notice if the rest of it were taken back."""

from faultcast.code.history.git.diffs import added_lines
from faultcast.code.history.git.patches import Patch
from faultcast.code.project.files import Project
from faultcast.code.results.review import AddedTests
from faultcast.code.review.base import Base
from faultcast.code.review.fixes import Files
from faultcast.code.review.suite import Suite
from faultcast.code.source.roles import role_of
from faultcast.code.source.versions import Version


class OwnTests:
    def __init__(self, project: Project, base: Base) -> None:
        self._project, self._base = project, base
        self.places = [place for patch in base.patches if (place := self._first_test_line(patch))]
        self._product = [patch for patch in base.patches if self._changes_product(patch)]

    def __bool__(self) -> bool:
        """Whether there is anything to ask."""
        return bool(self.places and self._product)

    def try_on_base(self, suite: Suite) -> AddedTests:
        difference = suite.difference_with(self._without_the_change())
        return AddedTests(*self.places[0], not difference, difference.newly_failing if difference else [])

    def _first_test_line(self, patch: Patch) -> tuple[str, int] | None:
        if not patch.new_path or not patch.hunks:
            return None
        version = Version.parsed(patch.path, self._project.read(patch.path))
        lines = _written(patch, version) if version else []
        if version and not self._is_test(patch.path):
            lines = [line for line in lines if (own := version.function_at(line)) and own.is_test]
        return (patch.path, lines[0]) if lines else None

    def _changes_product(self, patch: Patch) -> bool:
        if not self._project.selection.is_product(patch.path) or not patch.hunks:
            return False
        before = Version.parsed(patch.path, self._base.read(patch.old_path)) if patch.old_path else None
        after = Version.parsed(patch.path, self._project.read(patch.path))
        return _product_text(before) != _product_text(after)

    def _is_test(self, path: str) -> bool:
        why = self._project.selection.left_out(path)
        return (
            why.kind == "test"
            if why
            else role_of(path) == "test" and not self._project.selection.is_product(path)
        )

    def _without_the_change(self) -> Files:
        """Only the tests, and their data, stay as the change has them."""
        files = {path: content for path, content in self._base.files().items() if not self._is_test(path)}
        for path, _ in self.places:
            if path in files and (old := files[path]):
                before, after = Version.parsed(path, old), Version.parsed(path, self._project.read(path))
                files[path] = _with_tests_of(before, after) if before and after else old
        return files


def _written(patch: Patch, version: Version) -> list[int]:
    return [line for line in added_lines(patch) if version.file.code_lines[line - 1 : line] == b"\1"]


def _split(version: Version) -> tuple[list[bytes], list[bytes]]:
    """A file's lines before its inline tests, and from them on. Rust keeps them in a module at the end."""
    lines = version.text.split(b"\n")
    functions = version.file.functions
    last = max((function.end_line for function in functions if not function.is_test), default=0)
    first = min((f.start_line for f in functions if f.is_test and f.start_line > last), default=None)
    marks = [at for at in range(last, first or last) if lines[at].lstrip().startswith(b"#[")]
    start = next((at for at in marks if b"test" in lines[at]), len(lines))
    return lines[:start], lines[start:]


def _product_text(version: Version | None) -> list[bytes] | None:
    if version is None:
        return None
    return [line for line, code in zip(_split(version)[0], version.file.code_lines, strict=False) if code]


def _with_tests_of(before: Version, after: Version) -> bytes:
    return b"\n".join([*_split(before)[0], *_split(after)[1]])
