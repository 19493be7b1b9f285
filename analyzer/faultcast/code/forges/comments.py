"""Keeping one comment of ours up to date."""

import contextlib
import itertools
from typing import Any

from faultcast.code.forges.client import Client, ForgeError, UnknownOutcome
from faultcast.code.forges.threads import Thread

MARKER = "<!-- faultcast-report -->"
_NOT_OURS = (403, 404)


def keep_comment(thread: Thread, text: str, *, create: bool = True) -> str:
    """Edit our comment, or add it if `create`. Says which was done."""
    body = f"{MARKER}\n{text}".strip()
    with contextlib.closing(Client(thread.api, thread.headers, thread.authorities)) as client:
        for attempt in itertools.count():
            if done := _edit(client, thread, body):
                return done
            if not create:
                break
            try:
                client.request("POST", thread.comments, {"body": body})
                return "posted"
            except UnknownOutcome as problem:
                client.pause(attempt, problem)  # Then look again, rather than post twice.
    return "not needed"


def _edit(client: Client, thread: Thread, body: str) -> str | None:
    marked = [
        comment
        for comment in client.pages(thread.comments)
        if isinstance(comment, dict) and isinstance(comment.get("id"), int)
        if str(comment.get("body")).startswith(MARKER)
    ]
    own_id = _own_id(client) if marked else None
    for comment in marked:
        if not _is_ours(comment.get(thread.author_key), own_id):
            continue
        if comment["body"].strip() == body:
            return "already up to date"
        try:
            client.request(thread.edit_method, f"{thread.comment}{comment['id']}", {"body": body})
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
