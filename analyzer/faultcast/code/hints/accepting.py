"""Accepting a hint with a reason: in a comment, or where no line is left for one, in a commit's message."""

import re
from collections.abc import Sequence

from faultcast.code.hints.change import Change
from faultcast.code.hints.suppressions import excuse_at, read_ignore
from faultcast.code.history.git.revisions import commit_messages
from faultcast.code.results.check import Cause, Hint
from faultcast.code.source.languages import language_of
from faultcast.code.source.units import SourceFile


def excuses_for(change: Change, hints: Sequence[Hint]) -> list[str | None]:
    """For each hint, the reason that accepts it, where it stands or at its cause."""
    if not hints:
        return []
    places = [[Cause(hint.path, hint.line), *([hint.cause] if hint.cause else [])] for hint in hints]
    files = _files_with_comments(change, {place.path for own in places for place in own})
    in_messages = _from_messages(change)
    found = []
    for hint, own in zip(hints, places, strict=True):
        reasons = (excuse_at(files[p.path], p.line, hint.kind) for p in own if p.path in files)
        found.append(next(filter(None, reasons), in_messages.get(hint.kind)))
    return found


def _files_with_comments(change: Change, paths: set[str]) -> dict[str, SourceFile]:
    others = sorted(filter(language_of, paths - change.product.keys()))
    commented = [p for p in others if b"faultcast:" in (change.read("after", p) or b"").replace(b"\0", b"")]
    return {**change.product, **(change.parse("after", commented) if commented else {})}


def _from_messages(change: Change) -> dict[str, str]:
    """By kind. Such a line must name its kinds, since it holds for the whole change."""
    repository, tip = change.project.repository, change.head or change.project.revision
    if repository is None or tip is None or tip == change.base:
        return {}
    texts = re.findall(r"(?im)^faultcast:[ \t]*(.*\S)", commit_messages(repository, change.base, tip))
    ignores = filter(None, map(read_ignore, texts))
    return {kind: ignore.reason for ignore in ignores if not ignore.mistake for kind in ignore.kinds}
