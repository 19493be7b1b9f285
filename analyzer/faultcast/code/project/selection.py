"""Which of a project's files are its product code."""

from collections.abc import Callable, Sequence

from faultcast.code.history.changes import HistoryRules
from faultcast.code.history.fixes import FixRule
from faultcast.code.source.languages import language_of
from faultcast.code.source.roles import role_of
from faultcast.errors import FaultcastError
from faultcast.settings import Settings

_FOREIGN_MARKS = {f"linguist-{mark}{value}" for mark in ("generated", "vendored") for value in ("", "=true")}


class Selection:
    def __init__(self, settings: Settings, gitattributes: bytes | None = None, scope: str = "") -> None:
        """`scope` is the path that the user named: one who asks for `tests/` gets it."""
        self._settings = settings
        self._excluded = _matcher(settings.exclude)
        self._included = _matcher(settings.include)
        self._foreign = _matcher(_marked_foreign(gitattributes or b""))
        unusual = bool(scope) and role_of(scope if language_of(scope) else scope + "/x") != "product"
        self._asked_for = scope if unusual else None

    def is_product(self, path: str) -> bool:
        if not language_of(path) or self._excluded(path):
            return False
        if self._included(path) or (self._asked_for and within(path, self._asked_for)):
            return True
        return role_of(path) == "product" and not self._foreign(path)

    def keeps_generated(self, path: str) -> bool:
        """Whether a file counts although its header says that a program wrote it."""
        return self._included(path)

    def history_rules(self) -> HistoryRules:
        fixes = FixRule(self._settings.fix_pattern, tuple(map(str.lower, self._settings.fix_commits)))
        return HistoryRules(fixes, every_role=bool(self._settings.include or self._asked_for))


def within(path: str, scope: str) -> bool:
    return not scope or path == scope or path.startswith(scope + "/")


def _marked_foreign(gitattributes: bytes) -> list[str]:
    rules = (line.split() for line in gitattributes.decode("utf-8-sig", "replace").splitlines())
    return [rule[0] for rule in rules if _FOREIGN_MARKS.intersection(rule[1:])]


def _matcher(patterns: Sequence[str]) -> Callable[[str], bool]:
    if not patterns:
        return lambda path: False
    import pathspec

    try:
        return pathspec.GitIgnoreSpec.from_lines(patterns).match_file
    except ValueError as error:
        raise FaultcastError(f"{error}. Write paths in the settings as in .gitignore.") from error
