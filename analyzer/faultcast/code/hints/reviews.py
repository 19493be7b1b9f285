"""A saved review: keeping the latest, reading one back, and finding the claims that still fit the code."""

import contextlib
import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import msgspec

from faultcast.cache import default_folder, digest
from faultcast.code.hints.change import Change
from faultcast.code.history.git.applying import BadPatch, apply_patch, patched_paths
from faultcast.code.history.git.patches import compare
from faultcast.code.results.check import Hint, Suggestion
from faultcast.code.results.review import REVIEW_SCHEMA, JudgedClaim, ReviewResult
from faultcast.code.results.saved import read_saved
from faultcast.code.source.decoding import Unreadable, to_utf8
from faultcast.files import replace_file
from faultcast.output.json_text import to_json

_LONGEST_SUGGESTION = 40


class _Stale(Exception):
    """The code is no longer what was proved."""


def latest_review(root: Path) -> Path:
    """Where the editor finds it."""
    return default_folder() / "reviews" / f"{digest(os.fsencode(root))}.json"


def keep_as_latest(root: Path, result: ReviewResult) -> None:
    with contextlib.suppress(OSError):
        latest_review(root).parent.mkdir(parents=True, exist_ok=True)
        replace_file(latest_review(root), to_json(result))


def read_review(file: str | os.PathLike[str]) -> ReviewResult:
    return read_saved(file, ReviewResult, "review", REVIEW_SCHEMA)


def claim_hints(change: Change, outcome: str) -> Iterator[Hint]:
    assert change.inputs.review
    review = read_review(change.inputs.review)
    for claim in (claim for claim in review.findings if claim.outcome == outcome):
        if change.stage == "editor" and claim.path not in change.added:
            continue
        try:
            line = claim.line - _shift(change, review, claim)
            suggestion = _suggestion(change, claim.fix) if claim.fix else None
        except _Stale as error:
            change.notices.append(
                f"The finding {claim.name} in {claim.path} is stale, and left out: {error}. Prove it again."
            )
            continue
        assert claim.outcome != "rejected"
        message, now = claim.title.removesuffix("."), msgspec.structs.replace(claim, line=line)
        hint = Hint(claim.outcome, claim.path, line, message, function=claim.function, claim=now)
        hint.suggestion = suggestion or msgspec.UNSET
        yield hint


def _shift(change: Change, review: ReviewResult, claim: JudgedClaim) -> int:
    """By how many lines the claimed code has moved up."""
    now = _spans(change.read("after", claim.path), claim)
    proved = {claim.code_hash: claim.start_line}
    if not claim.code_hash and review.revision and review.revision.isalnum() and change.project.blobs:
        with contextlib.suppress(OSError):
            then = _spans(change.project.blobs.read(f"{review.revision}:{claim.path}"), claim)
            proved = {mark: start for mark, start in then.items() if start <= claim.line}
    for mark, start in sorted(proved.items(), key=lambda pair: -pair[1])[:1]:
        if mark in now:
            return start - now[mark]
    raise _Stale(f"{claim.function or 'the file'} has changed since")


def _spans(content: bytes | None, claim: JudgedClaim) -> dict[str, int]:
    """The first line of each function of that name, by the hash of its text."""
    from faultcast.code.source.versions import Version

    version = Version.parsed(claim.path, content) if claim.path.isprintable() else None
    functions = (version.named(claim.function) if claim.function else [None]) if version else []
    return {version.hash_of(each): each.start_line if each else 1 for each in functions if version}


def _suggestion(change: Change, fix: str) -> Suggestion | None:
    """None unless the whole fix is one short run of lines: a part of it was never proved."""
    read, patch = partial(change.read, "after"), fix.encode("utf-8", "replace")
    try:
        paths = patched_paths(patch)
        known = set(change.paths("after"))
        if any(path not in known for path in paths):
            return None
        before = {path: read(path) for path in paths}
        try:
            after = apply_patch(patch, before)
        except BadPatch:
            # JSON cannot carry the bytes of a code page, so such a fix is stale only if the rest differs too.
            apply_patch(_ascii(patch), {path: old and _ascii(old) for path, old in before.items()})
            return None
        if len(paths) != 1:
            return None
        (path,) = paths
        old, new = to_utf8(before[path] or b""), to_utf8(after[path] or b"")
    except BadPatch as error:
        raise _Stale("its fix no longer applies") from error
    except Unreadable:
        return None
    hunks = compare(old, new)
    if not (hunks and old and new):
        return None
    old_lines, new_lines = (
        text.decode(errors="replace").removesuffix("\n").split("\n") for text in (old, new)
    )
    start, end = hunks[0].start, hunks[-1].start + len(hunks[-1].removed)
    if start == end:  # A suggestion replaces at least one line. Take one that the change wrote, if it can.
        start, end = (
            (start - 1, end) if start and start + 1 not in change.added.get(path, ()) else (start, end + 1)
        )
        start, end = (start - 1, start) if end > len(old_lines) else (start, end)
    lines = new_lines[start : end + len(new_lines) - len(old_lines)]
    if max(end - start, len(lines)) > _LONGEST_SUGGESTION:
        return None
    written = next((line for line in change.added.get(path, ()) if start < line <= end), None)
    return Suggestion(path, start + 1, old_lines[start:end], lines, written)


def _ascii(content: bytes) -> bytes:
    return content.translate(None, bytes(range(128, 256)))
