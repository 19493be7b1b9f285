"""The change pastes a block that stands elsewhere too."""

from faultcast.code.hints.change import Change
from faultcast.code.hints.kind import Kind
from faultcast.code.results.check import Hint

_FEWEST_ADDED = 7


def find(change: Change) -> list[Hint]:
    paths = [
        path
        for path, file in change.product.items()
        if sum(1 in file.code_lines[line - 1 : line] for line in change.added.get(path, ())) >= _FEWEST_ADDED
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
