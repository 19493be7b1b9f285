"""coverage.py's own settings, which say what its reports leave out. No plugin is ever loaded."""

import os
from collections.abc import Iterable
from pathlib import Path

from coverage.config import CoverageConfig
from coverage.exceptions import CoverageException
from coverage.files import GlobMatcher

from faultcast.code.coverage.formats.report import Malformed

_FILES = (".coveragerc", ".coveragerc.toml", "setup.cfg", "tox.ini", "pyproject.toml")


class PythonSettings:
    def __init__(self, folder: Path, root: Path) -> None:
        """The nearest from `folder` up to the project's `root`. Their patterns start where they lie."""
        folder = Path(os.path.realpath(folder))
        folders = [folder, *(each for each in (*folder.parents, root) if each.is_relative_to(root))]
        places = [(each / name, each) for each in folders for name in _FILES]
        if named := os.environ.get("COVERAGE_RCFILE"):
            places.insert(0, (Path(named), Path.cwd()))
        self.config, self._root = CoverageConfig(), root
        try:
            self._home = next((home for file, home in places if self._read(file, named)), root)
            self.config.post_process()
        except (CoverageException, ValueError, TypeError) as error:
            raise Malformed(f"needs coverage.py's settings, which are wrong: {error}") from error

    def _read(self, file: Path, named: str | None) -> bool:
        is_own = file.name.startswith(".coveragerc") or (named is not None and file == Path(named))
        return file.is_file() and self.config.from_file(str(file), lambda warning: None, our_file=is_own)

    def reports(self, path: str) -> bool:
        return self._selects(path, self.config.report_include, self.config.report_omit)

    def measures(self, path: str) -> bool:
        config = self.config  # With `source`, it takes no notice of `include`.
        return self._selects(path, None if config.source else config.run_include, config.run_omit)

    def _selects(self, path: str, include: Iterable[str] | None, omit: Iterable[str] | None) -> bool:
        return (not include or self._matches(path, include)) and not (omit and self._matches(path, omit))

    def _matches(self, path: str, patterns: Iterable[str]) -> bool:
        rooted = [os.path.normpath(self._home / each) for each in patterns if not each.startswith(("*", "?"))]
        try:
            return GlobMatcher([*patterns, *rooted]).match(str(self._root / path))
        except CoverageException:  # A pattern that it refuses too.
            return False
