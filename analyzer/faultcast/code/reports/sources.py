"""The code behind a result, for the reports that hash its lines or link to them."""

import contextlib
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from faultcast.code.history.git.repository import find_repository
from faultcast.code.history.git.revisions import origin_url
from faultcast.code.project.files import Project
from faultcast.errors import FaultcastError

_REMOTE = re.compile(
    r"(?:https://|ssh://)?(?:[^/@]+@)?(?P<host>(?:github|gitlab)\.[\w.-]+)(?::\d+(?=/))?[:/](?P<name>[\w./-]+?)(?:\.git)?/?"
)


class HostingSite(NamedTuple):
    """A project's pages on GitHub or GitLab. With no address, links are relative to the repository."""

    address: str = ""
    is_gitlab: bool = False

    def lines(self, commit: str | None, path: str, start: int, end: int) -> str:
        file = quote(path, errors="surrogateescape")
        span = f"#L{start}" + (f"-{'' if self.is_gitlab else 'L'}{end}" if end > start else "")
        return f"{self._pages}/blob/{commit}/{file}{span}" if self.address and commit else file + span

    def commit(self, commit: str) -> str | None:
        return f"{self._pages}/commit/{quote(commit)}" if self.address else None

    @property
    def _pages(self) -> str:
        return quote(self.address.rstrip("/"), safe=":/") + "/-" * self.is_gitlab


def site_of(variables: Mapping[str, str], remote: str | None = None) -> HostingSite:
    """From a pipeline's variables, or else the address of the clone's origin."""
    if name := variables.get("GITHUB_REPOSITORY"):
        return HostingSite(f"{variables.get('GITHUB_SERVER_URL') or 'https://github.com'}/{name}")
    if address := variables.get("CI_PROJECT_URL"):
        return HostingSite(address, is_gitlab=True)
    if found := _REMOTE.fullmatch(remote or ""):
        return HostingSite(f"https://{found['host']}/{found['name']}", found["host"].startswith("gitlab"))
    return HostingSite()


class ShownSources:
    """Nothing is opened until a report asks. With no `commit`, the files on disk."""

    def __init__(self, path: str | os.PathLike[str], commit: str | None = None) -> None:
        self._path, self._commit = path, commit

    def site(self) -> HostingSite:
        repository = find_repository(Path(self._path).resolve())
        return site_of(os.environ, origin_url(repository) if repository else None)

    def contents(self, paths: set[str]) -> dict[str, bytes]:
        """Of the files that can be read."""
        if paths:
            with contextlib.suppress(FaultcastError), Project(self._path, self._commit) as project:
                return {path: content for path in paths if (content := project.read(path))}
        return {}
