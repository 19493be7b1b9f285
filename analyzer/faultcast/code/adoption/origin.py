"""Where hooks and pipelines get Faultcast: by default, where this copy came from."""

import importlib.metadata
import json
import os
import re
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit
from urllib.request import url2pathname

from faultcast.code.history.git.remotes import home_url
from faultcast.code.history.git.repository import find_repository
from faultcast.errors import FaultcastError
from faultcast.version import __version__

_SCP_STYLE = re.compile(r"^(?:[^/@]+@)?([^/:]{2,}):(?!//)/?")
_USER = re.compile(r"^(https?://)[^/]*@")


class Origin(NamedTuple):
    location: str
    """A git URL if there is a revision; otherwise a requirement for pip."""
    revision: str | None = None

    @property
    def requirement(self) -> str:
        if self.revision is None:
            return self.location
        # A pipeline has no SSH key.
        url = re.sub(r"^ssh://(?:[^/@]+@)?([^/:]+)(:\d+)?", r"https://\1", self.location)
        url = _SCP_STYLE.sub(r"https://\1/", url)
        return f"git+{url}@{self.revision}"

    @property
    def is_local(self) -> bool:
        return self.location.startswith("file:")


def named_origin(url: str, revision: str | None) -> Origin:
    """`url` is a git URL or a folder."""
    url = url.removeprefix("git+")
    if revision is None and (folder := _folder(url)) and (repository := find_repository(folder)):
        revision = repository.find_commit("HEAD")
    if revision is None:
        raise FaultcastError("Give --rev with --source: the tag or commit of Faultcast to install.")
    return Origin(_shareable(url), revision)


def installed_origin() -> Origin:
    try:
        record = json.loads(importlib.metadata.distribution("faultcast").read_text("direct_url.json") or "{}")
    except importlib.metadata.PackageNotFoundError:
        raise FaultcastError("This Faultcast is not installed. Give --source URL and --rev REV.") from None
    if "url" not in record:
        return Origin(f"faultcast=={__version__}")  # Installers record every source but an index.
    url, commit = record["url"], record.get("vcs_info", {}).get("commit_id")
    folder = _folder(url)
    repository = find_repository(folder) if folder else None
    if repository and folder in (repository.work_tree, repository.git_dir):
        remote = home_url(repository.git_dir)
        url = remote if remote and _is_remote(remote) else url
        commit = commit or repository.find_commit("HEAD")
    return Origin(_shareable(url), commit)


def _is_remote(url: str) -> bool:
    return not url.startswith("file:") and bool("://" in url or _SCP_STYLE.match(url))


def _folder(url: str) -> Path | None:
    path = url2pathname(urlsplit(url).path) if url.startswith("file:") else url
    return Path(path).resolve() if not _is_remote(url) and os.path.isdir(path) else None


def _shareable(url: str) -> str:
    """Fit to commit: no password or token, and no path that depends on the current folder."""
    folder = _folder(url)
    return folder.as_uri() if folder else _USER.sub(r"\1", url)
