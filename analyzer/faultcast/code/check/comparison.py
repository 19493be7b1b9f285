"""Deciding what to compare with what: from the options, or else from where the check was started."""

import contextlib
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from faultcast.code.history.git.repository import Repository
from faultcast.code.history.git.revisions import merge_bases, merge_heads, published_parents
from faultcast.code.results.check import Compared
from faultcast.errors import FaultcastError

_DEEPEN = (
    "This clone is shallow: run `git fetch --unshallow`, or set `fetch-depth: 0` (GitLab: `GIT_DEPTH: 0`)."
)
_OUTSIDE_WORKSPACE = (
    "This repository is outside the pipeline's workspace (GITHUB_WORKSPACE or CI_PROJECT_DIR), so only "
    "uncommitted changes were checked. To check its commits, give --base REF."
)
_TARGET_BRANCH_VARIABLES = (
    "GITHUB_BASE_REF",
    "BITBUCKET_PR_DESTINATION_BRANCH",
    "BUILDKITE_PULL_REQUEST_BASE_BRANCH",
    "CHANGE_TARGET",
    "SYSTEM_PULLREQUEST_TARGETBRANCH",
)


class Comparison(NamedTuple):
    compared: Compared
    bases: tuple[str | None, ...]
    """Several for a merge: only what is worse than on every side counts. None before the first commit."""
    head: str | None = None
    in_hook: bool = False
    notice: str | None = None


def uncommitted(repository: Repository, tip: str | None, compared: Compared) -> Comparison:
    if repository.work_tree is None:
        raise FaultcastError("A bare repository has only commits to check. Give --base REF and --head REF.")
    return Comparison(compared, (tip, *([] if compared == "all" else merge_heads(repository))))


def branch(repository: Repository, base: str, head: str | None) -> Comparison:
    """`head` is a commit id."""
    if head is None:
        raise FaultcastError("There are no commits yet to compare with a base. Use --staged.")
    # A CI checkout has the remote's branches and no local ones.
    target = (
        repository.find_commit(base) or repository.find_commit(f"origin/{base}") or repository.commit(base)
    )
    bases = merge_bases(repository, target, head)
    if not bases:
        advice = _DEEPEN if repository.shallow else "Name a branch that this one grew from."
        raise FaultcastError(f"{base} and {head[:10]} have no commit in common here. {advice}")
    return Comparison("commit", tuple(bases), head)


def from_environment(repository: Repository, tip: str | None, variables: Mapping[str, str]) -> Comparison:
    if variables.get("PRE_COMMIT_FROM_REF") and variables.get("PRE_COMMIT_TO_REF"):
        return _pre_commit_range(repository, variables)._replace(in_hook=True)
    if variables.get("PRE_COMMIT_REMOTE_BRANCH"):
        notice = "This push starts a new history, so there is no base to compare with. Nothing was checked."
        return Comparison("commit", (tip,), tip, in_hook=True, notice=notice)
    if variables.get("GIT_INDEX_FILE"):  # Git sets it for the hooks of a commit.
        return uncommitted(repository, tip, "staged")
    if tip and _is_ci_checkout(repository, variables) and (found := _pipeline(repository, tip, variables)):
        return found
    is_astray = _in_pipeline(variables) and not _is_ci_checkout(repository, variables)
    return uncommitted(repository, tip, "work-tree")._replace(
        notice=_OUTSIDE_WORKSPACE if is_astray else None
    )


def _pre_commit_range(repository: Repository, variables: Mapping[str, str]) -> Comparison:
    start, head = variables["PRE_COMMIT_FROM_REF"], repository.commit(variables["PRE_COMMIT_TO_REF"])
    # After a rebase or a merge, a push also carries other people's commits, which are not its doing.
    pushing = variables.get("PRE_COMMIT_REMOTE_NAME")
    if pushing and (parents := published_parents(repository, head, [repository.commit(start)])):
        notice = "A remote already has every commit of this push." if parents == [head] else None
        return Comparison("commit", tuple(parents), head, notice=notice)
    return branch(repository, start, head)


def _is_ci_checkout(repository: Repository, variables: Mapping[str, str]) -> bool:
    """A pipeline's variables say nothing of a scratch repository that one of its steps made."""
    workspace = variables.get("GITHUB_WORKSPACE") or variables.get("CI_PROJECT_DIR")
    return not workspace or (repository.work_tree or repository.git_dir).is_relative_to(
        os.path.realpath(workspace)
    )


def _pipeline(repository: Repository, tip: str, variables: Mapping[str, str]) -> Comparison | None:
    # GitHub checks out the pull request merged into its target, which is then the first parent.
    test_merge = variables.get("GITHUB_REF", "").endswith("/merge") and variables.get("GITHUB_SHA") == tip
    if test_merge and repository.find_commit(f"{tip}^2"):
        return branch(repository, f"{tip}^1", tip)
    for name in ("CI_MERGE_REQUEST_TARGET_BRANCH_SHA", "CI_MERGE_REQUEST_DIFF_BASE_SHA"):
        if variables.get(name):
            return branch(repository, variables[name], tip)
    for name in _TARGET_BRANCH_VARIABLES:
        if variables.get(name):
            return branch(repository, "origin/" + variables[name].removeprefix("refs/heads/"), tip)
    if variables.get("GITLAB_CI"):
        own, default = variables.get("CI_COMMIT_BRANCH"), variables.get("CI_DEFAULT_BRANCH")
        return _push(repository, tip, own, default, variables.get("CI_COMMIT_BEFORE_SHA"))
    if not variables.get("GITHUB_ACTIONS"):
        return None
    event = github_event(variables)
    if queued_on := event_field(event, "merge_group", "base_sha"):
        return branch(repository, queued_on, tip)
    own = variables.get("GITHUB_REF_NAME") if variables.get("GITHUB_REF_TYPE") != "tag" else None
    default = event_field(event, "repository", "default_branch")
    return _push(repository, tip, own, default, event_field(event, "before"))


def _push(
    repository: Repository, tip: str, own: str | None, default: str | None, before: str | None
) -> Comparison:
    if own and default and own != default:
        return branch(repository, f"origin/{default}", tip)
    # `before` is all zeros for a new branch, and may be gone after a forced push.
    if start := (before and repository.find_commit(before)) or repository.find_commit(f"{tip}^"):
        return branch(repository, start, tip)
    if repository.shallow:
        raise FaultcastError(f"The commit before {tip[:10]} is missing. {_DEEPEN}")
    return Comparison("commit", (None,), tip)


def reports_to_platform(repository: Repository, variables: Mapping[str, str]) -> bool:
    return _in_pipeline(variables) and _is_ci_checkout(repository, variables)


def _in_pipeline(variables: Mapping[str, str]) -> bool:
    return bool(variables.get("GITHUB_ACTIONS") or variables.get("GITLAB_CI"))


def is_main_line(variables: Mapping[str, str]) -> bool:
    """Whether a pipeline runs for the default branch or a tag, with whose report later ones are compared."""
    if variables.get("GITLAB_CI"):
        own, default = variables.get("CI_COMMIT_BRANCH"), variables.get("CI_DEFAULT_BRANCH")
        is_request = variables.get("CI_MERGE_REQUEST_IID") or variables.get("CI_MERGE_REQUEST_DIFF_BASE_SHA")
    else:
        event = github_event(variables)
        own = variables.get("GITHUB_REF_NAME") if variables.get("GITHUB_REF_TYPE") != "tag" else None
        default = event_field(event, "repository", "default_branch")
        is_request = variables.get("GITHUB_BASE_REF") or event_field(event, "merge_group", "base_sha")
    return not is_request and not (own and default and own != default)


def github_event(variables: Mapping[str, str]) -> Any:
    """The payload of the event that started a workflow; None if it cannot be read."""
    with contextlib.suppress(OSError, KeyError, ValueError, msgspec.DecodeError):
        return msgspec.json.decode(Path(variables["GITHUB_EVENT_PATH"]).read_bytes())
    return None


def event_field(event: Any, *keys: str) -> str | None:
    for key in keys:
        event = event.get(key) if isinstance(event, dict) else None
    return str(event) if isinstance(event, str | int) else None
