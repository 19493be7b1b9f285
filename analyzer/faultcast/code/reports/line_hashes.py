"""The hash by which GitHub's code scanning recognises a line from one upload to the next.

Its upload action works the hash out again, and warns about every result that has another.
"""

from array import array
from collections import Counter

_WINDOW, _BASE, _END = 100, 37, "\uffff"
_POWERS = [pow(_BASE, _WINDOW - 1 - place, 1 << 64) for place in range(_WINDOW)]


def line_hashes(content: bytes, last: int) -> list[str]:
    """For each line up to `last`: a polynomial of the next hundred UTF-16 units, without spaces and tabs."""
    text = content.decode("utf-8", "replace").replace("\r\n", "\n").replace("\r", "\n")
    units = array("H", (text.replace(" ", "").replace("\t", "") + _END).encode("utf-16"))[1:]
    seen: Counter[int] = Counter()
    hashes: list[str] = []
    start = 0
    while len(hashes) < last:
        value = sum(map(int.__mul__, units[start : start + _WINDOW], _POWERS)) % (1 << 64)
        seen[value] += 1
        hashes.append(f"{value:x}:{seen[value]}")
        try:
            start = units.index(ord("\n"), start) + 1
        except ValueError:
            break
    return hashes
