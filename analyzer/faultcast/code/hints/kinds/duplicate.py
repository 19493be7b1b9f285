"""The change pastes a block that stands elsewhere too."""

from faultcast.code.hints.change import Change
from faultcast.code.hints.kind import Kind
from faultcast.code.results.check import Hint

_FEWEST_ADDED = 7


def find(change: Change) -> list[Hint]:
    long = {path: lines for path, lines in change.added.items() if len(lines) >= _FEWEST_ADDED}
    paths = [
        path
        for path, lines in long.items()
        if (file := change.product.get(path))
        and sum(1 in file.code_lines[line - 1 : line] for line in lines) >= _FEWEST_ADDED
    ]
    if not paths:
        return []
    from faultcast.code.hints.pastes import find_pastes

    return find_pastes(change, paths)


KIND = Kind(
    "A block is pasted",
    "These lines repeat code that stands elsewhere, perhaps with other names. A fix may reach only one copy.",
    "Call the existing code, or move what both share to one function.",
    find,
    level="note",
    earliest="hook",
)
