"""Keeping one comment of ours up to date, on the pull or merge request that a pipeline runs for."""

import contextlib
import itertools
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal
from urllib.parse import quote

from faultcast.code.check.comparison import event_field, github_event
from faultcast.code.forges.client import Client, ForgeError, UnknownOutcome

_PROTECTED = ". If it is set, untick `Protect variable`: a merge request's pipeline gets no protected one"
MARKER = "<!-- faultcast-report -->"
_NOT_OURS = (403, 404)


@dataclass(frozen=True)
class PullRequest:
    forge: Literal["github", "gitlab"]
    api: str
    headers: Mapping[str, str] = field(repr=False)
    comments: str
    """Where comments are listed and added, from the API's root."""
    comment: str
    """With an id after it, where one is edited."""
    edit_method: str
    author_key: str
    max_bytes: int
    permission: str
    """What to do when the forge refuses."""
    authorities: list[str]


def find_pull_request(variables: Mapping[str, str]) -> PullRequest:
    if variables.get("GITHUB_REPOSITORY"):
        return _github(variables)
    if variables.get("CI_API_V4_URL"):
        return _gitlab(variables)
    raise ForgeError("--post works in GitHub Actions and GitLab CI, and their variables are not set")


def _github(variables: Mapping[str, str]) -> PullRequest:
    event = github_event(variables)
    in_ref = re.match(r"refs/pull/(\d+)/", variables.get("GITHUB_REF", ""))
    number = (
        event_field(event, "pull_request", "number") or event_field(event, "number") or (in_ref and in_ref[1])
    )
    if not number:
        raise ForgeError("this run is not for a pull request")
    # No default: an Enterprise token must not go to github.com.
    if not variables.get("GITHUB_API_URL"):
        raise ForgeError("GITHUB_API_URL is not set")
    token = _token(variables, "GITHUB_TOKEN", "GH_TOKEN")
    issues = f"repos/{quote(variables['GITHUB_REPOSITORY'])}/issues"
    return PullRequest(
        forge="github",
        api=variables["GITHUB_API_URL"],
        headers={"Authorization": f"Bearer {token}", "Accept": "application/vnd.github+json"},
        comments=f"{issues}/{quote(number, safe='')}/comments",
        comment=f"{issues}/comments/",
        edit_method="PATCH",
        author_key="user",
        max_bytes=65_000,
        permission="The job needs `pull-requests: write`; a pull request from a fork never has it",
        authorities=_authorities(variables, "NODE_EXTRA_CA_CERTS"),
    )


def _gitlab(variables: Mapping[str, str]) -> PullRequest:
    project = variables.get("CI_MERGE_REQUEST_PROJECT_ID") or variables.get("CI_PROJECT_ID")
    number = variables.get("CI_MERGE_REQUEST_IID") or _open_merge_request(variables)
    if not (project and number):
        raise ForgeError("this pipeline is not for a merge request")
    notes = f"projects/{quote(project, safe='')}/merge_requests/{quote(number, safe='')}/notes"
    return PullRequest(
        forge="gitlab",
        api=variables["CI_API_V4_URL"],
        headers={"PRIVATE-TOKEN": _token(variables, "GITLAB_TOKEN", advice=_PROTECTED)},
        comments=notes,
        comment=f"{notes}/",
        edit_method="PUT",
        author_key="author",
        max_bytes=999_000,
        permission="The token needs the `api` scope and the Reporter role; the job's own token cannot post",
        authorities=_authorities(variables, "CI_SERVER_TLS_CA_FILE"),
    )


def _open_merge_request(variables: Mapping[str, str]) -> str | None:
    """A branch's pipeline lists its merge requests as `group/project!12,group/project!15`."""
    listed = (entry.rpartition("!") for entry in variables.get("CI_OPEN_MERGE_REQUESTS", "").split(","))
    return next((number for path, _, number in listed if path == variables.get("CI_PROJECT_PATH")), None)


def _authorities(variables: Mapping[str, str], name: str) -> list[str]:
    """`name` is how the platform's runners are told of a private certificate authority."""
    return [variables[each] for each in (name, "SSL_CERT_FILE") if variables.get(each)]


def _token(variables: Mapping[str, str], *names: str, advice: str = "") -> str:
    for name in ("FAULTCAST_TOKEN", *names):
        if token := variables.get(name, "").strip():
            if not re.fullmatch(r"[!-~]+", token):
                raise ForgeError(f"{name} holds characters that no token has; set it again")
            return token
    raise ForgeError(f"there is no token; set {names[0]} or FAULTCAST_TOKEN{advice}")


def keep_comment(pull: PullRequest, text: str, *, create: bool = True) -> str:
    """Edit our comment, or add it if `create`. Says which was done."""
    body = f"{MARKER}\n{text}".strip()
    with contextlib.closing(Client(pull.api, pull.headers, pull.authorities)) as client:
        for attempt in itertools.count():
            if done := _edit(client, pull, body):
                return done
            if not create:
                break
            try:
                client.request("POST", pull.comments, {"body": body})
                return "posted"
            except UnknownOutcome as problem:
                client.pause(attempt, problem)  # Then look again, rather than post twice.
    return "not needed"


def _edit(client: Client, pull: PullRequest, body: str) -> str | None:
    marked = [
        comment
        for comment in client.pages(pull.comments)
        if isinstance(comment, dict) and isinstance(comment.get("id"), int)
        if str(comment.get("body")).startswith(MARKER)
    ]
    own_id = _own_id(client) if marked else None
    for comment in marked:
        if not _is_ours(comment.get(pull.author_key), own_id):
            continue
        if comment["body"].strip() == body:
            return "already up to date"
        try:
            client.request(pull.edit_method, f"{pull.comment}{comment['id']}", {"body": body})
            return "updated"
        except ForgeError as error:
            if error.status not in _NOT_OURS:
                raise
    return None


def _own_id(client: Client) -> Any:
    """None for an app's token, such as the one that Actions provides: it may not ask who it is."""
    try:
        user = client.decode(client.request("GET", "user"))
    except ForgeError as error:
        if error.status not in _NOT_OURS:
            raise
        return None
    return user.get("id") if isinstance(user, dict) else None


def _is_ours(author: Any, own_id: Any) -> bool:
    """Anyone can paste the marker, and a token that may write can edit anyone's comment."""
    author = author if isinstance(author, dict) else {}
    if own_id is not None and "id" in author:
        return bool(author["id"] == own_id)
    return bool(author.get("type") != "User")
