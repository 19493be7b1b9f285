"""Offering a proven fix as a suggested change, which a reviewer commits with one click."""

import contextlib
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from faultcast.cache import digest
from faultcast.code.check.comparison import event_field, github_event
from faultcast.code.forges.client import Client, ForgeError
from faultcast.code.forges.comments import PullRequest
from faultcast.code.history.git.objects import Blobs
from faultcast.code.history.git.repository import find_repository
from faultcast.code.reports.findings import LABELS
from faultcast.code.reports.markdown.escaping import prose
from faultcast.code.results.check import Hint, Suggestion
from faultcast.files import real_path

_MOST = 10
_OUTSIDE_DIFF = (400, 422)


def suggest_fixes(
    pull: PullRequest, hints: list[Hint], variables: Mapping[str, str], tell: Callable[[str], None]
) -> None:
    """Each is posted once. One that cannot be is in the report all the same, as a patch."""
    fixes = [(hint, hint.suggestion) for hint in hints if hint.suggestion][:_MOST]
    if not fixes:
        return
    is_github = pull.forge == "github"
    with contextlib.closing(Client(pull.api, pull.headers, pull.authorities)) as client:
        request = re.sub(r"/issues(?=/\d+$)", "/pulls", pull.comments.rpartition("/")[0])
        comments = f"{request}/comments" if is_github else pull.comments
        posted = [str(each.get("body")) for each in client.pages(comments) if isinstance(each, dict)]
        commits = _github_commits(variables) if is_github else _gitlab_commits(client, request)
        for hint, fix in fixes:
            marker = f"<!-- faultcast-fix {digest(fix.path, repr(fix.before), repr(fix.after))[:16]} -->"
            if any(body.startswith(marker) for body in posted):
                continue
            opening = f"{marker}\n**{LABELS[hint.kind]}:** {prose(hint.message)}. The fix:\n\n"
            try:
                for start in _start_at(commits.get("head_sha"), fix):
                    if is_github:
                        client.request("POST", comments, _for_github(opening, fix, start, commits))
                    elif fix.written_line:
                        client.request(
                            "POST", f"{request}/discussions", _for_gitlab(opening, fix, start, commits)
                        )
            except ForgeError as error:
                if error.status not in _OUTSIDE_DIFF:
                    raise
                tell(f"The fix at {fix.path}:{fix.start_line} is outside the diff, so it stays a patch.")


def _github_commits(variables: Mapping[str, str]) -> dict[str, Any]:
    return {"head_sha": event_field(github_event(variables), "pull_request", "head", "sha")}


def _gitlab_commits(client: Client, request: str) -> dict[str, Any]:
    answer = client.decode(client.request("GET", request))
    found = answer.get("diff_refs") if isinstance(answer, dict) else None
    return found if isinstance(found, dict) else {}


def _start_at(commit: object, fix: Suggestion) -> Iterator[int]:
    """The lines' place in the branch's own commit, if it is certain: a pipeline checks a merge of it."""
    repository = find_repository(real_path("."))
    if not (repository and isinstance(commit, str) and commit.isalnum() and _can_quote(fix)):
        return
    with contextlib.suppress(OSError), Blobs(repository) as blobs:
        lines = blobs.read(f"{commit}:{fix.path}").decode(errors="replace").replace("\r\n", "\n").split("\n")
        starts = [at + 1 for at in range(len(lines)) if lines[at : at + len(fix.before)] == fix.before]
        yield from [fix.start_line] if fix.start_line in starts else starts if len(starts) == 1 else []


def _can_quote(fix: Suggestion) -> bool:
    """Its text cannot be escaped, so it must hold nothing that could end the block or hide from a reader."""
    return all("```" not in line and line.replace("\t", "").isprintable() for line in [fix.path, *fix.after])


def _for_github(opening: str, fix: Suggestion, start: int, commits: Mapping[str, Any]) -> dict[str, Any]:
    end = start + len(fix.before) - 1
    body = opening + "\n".join(["```suggestion", *fix.after, "```"])
    span = {"start_line": start, "start_side": "RIGHT"} if end > start else {}
    return {
        "body": body,
        "commit_id": commits["head_sha"],
        "path": fix.path,
        "line": end,
        "side": "RIGHT",
        **span,
    }


def _for_gitlab(opening: str, fix: Suggestion, start: int, commits: Mapping[str, Any]) -> dict[str, Any]:
    """It is anchored on a line that the change wrote, and counts from there."""
    above = (fix.written_line or 0) - fix.start_line
    body = opening + "\n".join([f"```suggestion:-{above}+{len(fix.before) - 1 - above}", *fix.after, "```"])
    place = {"position_type": "text", "old_path": fix.path, "new_path": fix.path, "new_line": start + above}
    return {"body": body, "position": {**commits, **place}}
