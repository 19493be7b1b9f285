"""Finding the added lines of a commit that are removed lines, moved or re-indented."""

from collections.abc import Sequence

import msgspec

from faultcast.code.history.mining.lines import opens_definition

_TELLING_LENGTH = 4
"""Shorter lines, such as `}` and `end`, are everywhere."""
_LEAST_LINES, _LEAST_LETTERS, _MOST_CANDIDATES = 3, 40, 6


class OpenHunk(msgspec.Struct, eq=False):
    """A hunk while it is being matched."""

    file: int
    start: int
    removed: list[bytes]
    added: list[bytes]
    removed_keys: list[bytes]
    added_keys: list[bytes]
    taken: bytearray
    """1 for each removed line that has found its place in the new code."""
    runs: "list[MovedRun]"
    lost_statements: bool = False


class MovedRun(msgspec.Struct):
    """`length` added lines from `offset` on are the lines that `source` removed from `source_offset` on."""

    offset: int
    length: int
    source: OpenHunk
    source_offset: int
    is_definition: bool


def find_moves(blocks: Sequence[OpenHunk]) -> None:
    """Fill in each block's `runs` and `taken`."""
    added: set[bytes] = set()
    for block in blocks:
        added.update(block.added_keys)
    places: dict[bytes, list[tuple[OpenHunk, int]]] = {}
    for block in blocks:
        if not added.isdisjoint(block.removed_keys):
            for offset, key in enumerate(block.removed_keys):
                if key in added and len(key) >= _TELLING_LENGTH:
                    places.setdefault(key, []).append((block, offset))
    if places:
        for block in blocks:
            _match(block, places)


def _match(block: OpenHunk, places: dict[bytes, list[tuple[OpenHunk, int]]]) -> None:
    matched_to = 0
    for offset in [offset for offset, key in enumerate(block.added_keys) if key in places]:
        if offset < matched_to:
            continue
        candidates = places[block.added_keys[offset]]
        while candidates and candidates[0][0].taken[candidates[0][1]]:
            del candidates[0]
        best: MovedRun | None = None
        for source, source_offset in candidates[:_MOST_CANDIDATES]:
            run = _grow(block, offset, source, source_offset, matched_to)
            if run and (best is None or (run.length, source is block) > (best.length, best.source is block)):
                best = run
        if best:
            best.source.taken[best.source_offset : best.source_offset + best.length] = b"\1" * best.length
            block.runs.append(best)
            matched_to = best.offset + best.length


def _grow(block: OpenHunk, offset: int, source: OpenHunk, source_offset: int, floor: int) -> MovedRun | None:
    """The longest equal run through one pair of equal lines, if it is more than chance."""
    new, old, taken = block.added_keys, source.removed_keys, source.taken
    shift = source_offset - offset
    start, end, limit = offset, offset, min(len(new), len(old) - shift)
    while end < limit and new[end] == old[end + shift] and not taken[end + shift]:
        end += 1
    if end == offset or (source is not block and end - offset < 2 and len(new) > 1):
        return None
    while (
        start > max(floor, -shift)
        and new[start - 1] == old[start - 1 + shift]
        and not taken[start - 1 + shift]
    ):
        start -= 1
    is_definition = source is not block and opens_definition(block.added[start:end])
    if source is not block:
        telling = [key for key in new[start:end] if len(key) >= _TELLING_LENGTH]
        substantial = len(telling) >= _LEAST_LINES and sum(map(len, telling)) >= _LEAST_LETTERS
        if not substantial and not (is_definition and len(telling) >= 2):
            return None
    return MovedRun(start, end - start, source, start + shift, is_definition)
