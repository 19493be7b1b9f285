"""The files that set a repository up. Nothing that is already there is replaced."""

import codecs
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Literal, NamedTuple

from faultcast.code.adoption import gitlab
from faultcast.code.adoption.origin import Origin
from faultcast.code.adoption.yaml_edits import CannotEdit, add_item, add_key, scalar
from faultcast.code.history.git.remotes import home_branch, home_url
from faultcast.code.history.git.repository import Repository
from faultcast.code.history.git.revisions import current_branch
from faultcast.errors import FaultcastError
from faultcast.settings import CheckSettings, find_settings

Platform = Literal["github", "gitlab", "none"]

_MAX_BYTES = 1_000_000
_GITLAB_RULES = """\
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
"""
_GITLAB_ENVIRONMENT = "  environment: { name: faultcast, action: verify }\n"
_OWN_MERGE_REQUESTS = """\
  rules: # Not for forks.
    - if: $CI_MERGE_REQUEST_IID && $CI_MERGE_REQUEST_SOURCE_PROJECT_ID == $CI_MERGE_REQUEST_PROJECT_ID
"""
_OWN_BRANCHES = """\
    - if: $CI_OPEN_MERGE_REQUESTS && $CI_PIPELINE_SOURCE == "push"
"""
_UNREAD = (
    "The pipeline includes {}, which could not be read from here. If your jobs run only in merge requests' "
    "pipelines, give the faultcast job their `rules`."
)
_LOCAL_HOOK = """\
- repo: local
  hooks:
    - id: faultcast
      name: faultcast
      entry: faultcast check
      language: python
      additional_dependencies: [{requirement}]
      stages: [pre-commit]
      require_serial: true
      verbose: true
"""
_HAS_HOOK = re.compile(r"^[^#\n]*\b(id: *['\"]?faultcast|entry:.*faultcast check)", re.MULTILINE)
_HAS_REVIEW = re.compile(r'^[^#\n]*faultcast"? review\b', re.MULTILINE)
_HAS_JOB = re.compile(
    r"^[^#\n]*(faultcast check(?! --review)|\bfaultcast\.yml|faultcast/ci/github)", re.MULTILINE
)


class ReviewJob(NamedTuple):
    agent: str
    package: str
    key: str
    test_command: str
    min_risk: float | None
    min_lines: int | None

    def values(self, origin: Origin) -> dict[str, str]:
        limits = {"--min-risk": self.min_risk, "--min-lines": self.min_lines}
        options = [f"--agent {self.agent}", *(f"{name} {n:g}" for name, n in limits.items() if n is not None)]
        quoted = {"SOURCE": origin.requirement, "PACKAGE": self.package, "TEST_COMMAND": self.test_command}
        return {"KEY": self.key, "OPTIONS": " ".join(options)} | {
            name: scalar(text) for name, text in quoted.items()
        }

    def next_steps(self, keeping_the_key: str) -> str:
        return f"For the review, {keeping_the_key}, and install what your tests need where the job says."


class PlannedFile(NamedTuple):
    path: str
    action: Literal["create", "extend", "keep", "by hand"]
    addition: str = ""
    content: bytes | None = None
    """The whole file, if it is to be written."""
    problem: str = ""
    note: str = ""


def guess_platform(repository: Repository, root: Path) -> Platform:
    remote = (home_url(repository.git_dir) or "").lower()
    if (root / ".gitlab-ci.yml").exists() and "github" not in remote:
        return "gitlab"
    return "gitlab" if "gitlab" in remote and "github" not in remote else "github"


def settings_step(root: Path, *, warn_only: bool) -> PlannedFile:
    found = find_settings(lambda name: (root / name).read_bytes() if (root / name).is_file() else None)
    if found:
        return PlannedFile(found.path, "keep")
    text = _template("settings.toml", WARN_ONLY=str(warn_only).lower(), MARGIN=str(CheckSettings().margin))
    return _edit(root, "faultcast.toml", lambda _: text, lambda _, addition: addition)


def hook_step(root: Path, origin: Origin) -> PlannedFile:
    entry = _LOCAL_HOOK.format(requirement=scalar(origin.requirement))
    if origin.revision:
        place = f"- repo: {scalar(origin.location)}\n  rev: {scalar(origin.revision)}\n"
        entry = place + "  hooks:\n    - id: faultcast\n"
    return _edit(
        root,
        ".pre-commit-config.yaml",
        lambda text: None if _HAS_HOOK.search(text) else entry,
        lambda text, addition: add_item(text, "repos", addition),
    )


def github_step(root: Path, origin: Origin, repository: Repository) -> PlannedFile:
    own = root / ".github/workflows/faultcast.yml"
    for path in sorted(own.parent.glob("*.y*ml")):
        if path == own or (path.is_file() and _HAS_JOB.search(path.read_text("utf-8", "replace"))):
            return PlannedFile(path.relative_to(root).as_posix(), "keep")
    text = _template("github.yml", SOURCE=scalar(origin.requirement), BRANCH=scalar(_main_branch(repository)))
    return _edit(root, own.relative_to(root).as_posix(), lambda _: text, lambda _, addition: addition)


def gitlab_step(root: Path, origin: Origin, review: ReviewJob | None = None) -> PlannedFile:
    notes: dict[str, str] = {}

    def jobs(text: str) -> str | None:
        placement, added = gitlab.place_job(root, text), []
        whole = "\n".join([text, *placement.texts])
        has_check = _HAS_JOB.search(whole) or re.search("^faultcast:", whole, re.M)
        if not has_check:
            if placement.unread and not placement.in_merge_requests:
                notes["unread"] = _UNREAD.format(", ".join(placement.unread))
            stage = placement.stage if placement.stage == gitlab.LAST_STAGE else scalar(placement.stage)
            rules = _GITLAB_RULES * placement.in_merge_requests + _GITLAB_ENVIRONMENT * bool(review)
            added.append(_template("gitlab.yml", SOURCE=scalar(origin.requirement), STAGE=stage, RULES=rules))
        if review and not _HAS_REVIEW.search(whole):
            rules = _OWN_MERGE_REQUESTS + _OWN_BRANCHES * (not placement.in_merge_requests)
            added.append(_template("gitlab-review.yml", RULES=rules, **review.values(origin)))
            scoping = " Give the check's job the environment `faultcast` too." if has_check else ""
            notes["review"] = review.next_steps(f"set {review.key} as the job's comment says") + scoping
        return "\n".join(added) or None

    return _edit(root, ".gitlab-ci.yml", jobs, add_key)._replace(note=" ".join(notes.values()))


def github_review_step(root: Path, origin: Origin, job: ReviewJob) -> PlannedFile:
    """A workflow of its own, so that the check's comment never waits for the agent."""
    own = root / ".github/workflows/faultcast-review.yml"
    for path in sorted(own.parent.glob("*.y*ml")):
        if path == own or (path.is_file() and _HAS_REVIEW.search(path.read_text("utf-8", "replace"))):
            return PlannedFile(path.relative_to(root).as_posix(), "keep")
    if "${{" in job.test_command:
        raise FaultcastError("GitHub would expand `${{` in --test-command. Put the command in a script.")
    text = _template("github-review.yml", **job.values(origin))
    step = _edit(root, own.relative_to(root).as_posix(), lambda _: text, lambda _, addition: addition)
    return step._replace(note=job.next_steps(f"add the secret {job.key} to the repository"))


def _main_branch(repository: Repository) -> str:
    if remote := home_branch(repository.git_dir):
        return remote
    usual = (name for name in ("main", "master") if repository.find_commit(f"refs/heads/{name}"))
    return next(usual, None) or current_branch(repository) or "main"


def _template(name: str, **values: str) -> str:
    text = (Path(__file__).parent / "templates" / name).read_text("utf-8")
    return re.sub("@([A-Z_]+)@", lambda mark: values[mark[1]], text)


def _edit(
    root: Path, name: str, addition_for: Callable[[str], str | None], add: Callable[[str, str], str]
) -> PlannedFile:
    """`addition_for` gives None if the text needs nothing. A byte-order mark and CRLF are kept."""
    path, text = root / name, ""
    try:
        raw = _read(root, path)
        text = raw.decode("utf-8-sig").replace("\r\n", "\n")
        addition = addition_for(text)
        if addition is None:
            return PlannedFile(name, "keep")
        edited = add(text, addition).replace("\n", "\r\n" if b"\r\n" in raw else "\n")
    except (CannotEdit, UnicodeDecodeError) as error:
        problem = str(error) if isinstance(error, CannotEdit) else "it is not in UTF-8"
        return PlannedFile(name, "by hand", addition_for(text) or "", problem=problem)
    mark = codecs.BOM_UTF8 * raw.startswith(codecs.BOM_UTF8)
    return PlannedFile(name, "extend" if path.exists() else "create", addition, mark + edited.encode())


def _read(root: Path, path: Path) -> bytes:
    if not Path(os.path.realpath(path)).is_relative_to(root):
        raise CannotEdit("it is a link that leaves the repository")
    try:
        if path.stat().st_size > _MAX_BYTES:
            raise CannotEdit(f"it has more than {_MAX_BYTES:,} bytes")
        return path.read_bytes()
    except FileNotFoundError:
        return b""
    except OSError as error:
        raise CannotEdit(f"it cannot be read ({error.strerror})") from error
