"""Which of a project's files are its product code."""

from collections.abc import Callable, Sequence
from functools import cached_property

from faultcast.code.history.fixes import FixRule
from faultcast.code.history.labels import HistoryRules
from faultcast.code.source.languages import language_of
from faultcast.code.source.roles import role_of
from faultcast.code.source.rust_modules import RustTestModules
from faultcast.code.source.units import LeftOut, SourceFile
from faultcast.errors import FaultcastError
from faultcast.settings import Settings


class Selection:
    def __init__(
        self, settings: Settings, read: Callable[[str], bytes | None] = lambda path: None, scope: str = ""
    ) -> None:
        """`read` gives a file of the project. One who names `tests/` as the `scope` gets it."""
        self._settings, self._read = settings, read
        self._excluded = _matcher(settings.exclude)
        self._included = _matcher(settings.include)
        attributes = read(".gitattributes") or b""
        self._generated = _matcher(_marked(attributes, "linguist-generated"))
        self._vendored = _matcher(_marked(attributes, "linguist-vendored"))
        self._test_modules = RustTestModules(read)
        unusual = bool(scope) and role_of(scope if language_of(scope) else scope + "/x") != "product"
        self._asked_for = scope if unusual else None

    def is_product(self, path: str) -> bool:
        return language_of(path) is not None and self.left_out(path) is None

    def left_out(self, path: str, file: SourceFile | None = None) -> LeftOut | None:
        """Why a source file does not count, if it does not. Only with `file` is its header considered."""
        if self._excluded(path):
            return LeftOut(path, "excluded", "the setting `exclude` matches it")
        if self._included(path):
            return None
        if file is not None and file.generated:
            return LeftOut(path, "generated", "a comment at its top says that a program wrote it")
        if self._asked_for and within(path, self._asked_for):
            return None
        if (role := role_of(path)) != "product":
            return LeftOut(path, role, "by its folder or name")
        if self._generated(path):
            return LeftOut(path, "generated", ".gitattributes marks it linguist-generated")
        if self._vendored(path):
            return LeftOut(path, "vendored", ".gitattributes marks it linguist-vendored")
        if self._test_modules.hold(path):
            return LeftOut(path, "test", "its module is declared under #[cfg(test)]")
        return None

    def keeps_generated(self, path: str) -> bool:
        """Whether a file counts although its header says that a program wrote it."""
        return self._included(path)

    def history_rules(self) -> HistoryRules:
        return HistoryRules(self.fix_rule, every_role=bool(self._settings.include or self._asked_for))

    @cached_property
    def fix_rule(self) -> FixRule:
        pattern, commits = self._settings.fix_pattern, tuple(map(str.lower, self._settings.fix_commits))
        if not (path := self._settings.fix_issues):
            return FixRule(pattern, commits)
        from faultcast.code.project.tracker import read_bugs

        bugs = read_bugs(self._read(path.removeprefix("./")), path)
        return FixRule(pattern, commits, f" {' '.join(bugs.ids)} ", bugs.notice)


def within(path: str, scope: str) -> bool:
    return not scope or path == scope or path.startswith(scope + "/")


def _marked(gitattributes: bytes, mark: str) -> list[str]:
    """Patterns as in .gitignore. A later line may take the mark away again."""
    signs = {mark: "", f"{mark}=true": "", f"{mark}=false": "!", f"-{mark}": "!", f"!{mark}": "!"}
    rules = (line.split() for line in gitattributes.decode("utf-8-sig", "replace").splitlines())
    return [
        signs[word] + rule[0] for rule in rules for word in rule[1:] if word in signs and rule[0][0] != "#"
    ]


def _matcher(patterns: Sequence[str]) -> Callable[[str], bool]:
    if not patterns:
        return lambda path: False
    import pathspec

    try:
        return pathspec.GitIgnoreSpec.from_lines(patterns).match_file
    except ValueError as error:
        raise FaultcastError(f"{error}. Write paths in the settings as in .gitignore.") from error
