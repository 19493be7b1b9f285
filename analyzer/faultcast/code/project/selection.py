"""Which of a project's files are its product code."""

from collections.abc import Callable
from functools import cache, cached_property

from faultcast.code.history.fixes.rule import FixRule
from faultcast.code.history.replay.labels import HistoryRules
from faultcast.code.project.subprojects import Subprojects
from faultcast.code.source.languages import language_of
from faultcast.code.source.languages.rust.cfg_test import RustTestModules
from faultcast.code.source.roles import role_of
from faultcast.code.source.units import LeftOut, SourceFile
from faultcast.errors import FaultcastError


class Selection:
    def __init__(self, subprojects: Subprojects, read: Callable[[str], bytes | None]) -> None:
        """`read` gives a file of the project. One who names `tests/` as the scope gets it."""
        self._subprojects, self._read, scope = subprojects, read, subprojects.scope
        self._settings = subprojects.of_scope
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
        settings = self._subprojects.of_file(path)
        if _matcher(settings.exclude)(path):
            return LeftOut(path, "excluded", "the setting `exclude` matches it")
        if _matcher(settings.include)(path):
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

    def history_rules(self) -> HistoryRules:
        included = self._settings.include or any(own.include for _, own, _ in self._subprojects.written())
        return HistoryRules(self.fix_rule, every_role=bool(included or self._asked_for))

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


def _marked(gitattributes: bytes, mark: str) -> tuple[str, ...]:
    """Patterns as in .gitignore. A later line may take the mark away again."""
    signs = {mark: "", f"{mark}=true": "", f"{mark}=false": "!", f"-{mark}": "!", f"!{mark}": "!"}
    rules = (line.split() for line in gitattributes.decode("utf-8-sig", "replace").splitlines())
    return tuple(
        signs[word] + rule[0] for rule in rules for word in rule[1:] if word in signs and rule[0][0] != "#"
    )


@cache
def _matcher(patterns: tuple[str, ...]) -> Callable[[str], bool]:
    if not patterns:
        return lambda path: False
    import pathspec

    try:
        return pathspec.GitIgnoreSpec.from_lines(patterns).match_file
    except ValueError as error:
        raise FaultcastError(f"{error}. Write paths in the settings as in .gitignore.") from error
