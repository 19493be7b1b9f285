"""Small helpers for text that goes to a terminal."""

import re
from collections.abc import Sequence
from dataclasses import dataclass


def printable(text: str) -> str:
    """Escape control characters, so that a name in the code cannot move the cursor or start a line."""
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def harmless(data: bytes) -> bytes:
    """UTF-8 with every control character but tabs and line breaks escaped, as JSON would."""
    controls = rb"[\0-\x08\x0b\x0c\x0e-\x1f\x7f]|\r(?!\n)|\xc2[\x80-\x9f]"
    return re.sub(controls, lambda found: b"\\u%04x" % found[0][-1], data)


def harmless_but_styled(text: str) -> str:
    """The same for text, in which the styles of a `Pen` stay."""
    pieces = re.split(rb"(\x1b\[(?:[012]|3[1-6])m)", text.encode("utf-8", "surrogatepass"))
    pieces[::2] = map(harmless, pieces[::2])
    return b"".join(pieces).decode("utf-8", "surrogatepass")


def percent(chance: float) -> str:
    """Rounded, but never to certainty."""
    if 0 < chance < 0.005:
        return "<1%"
    return ">99%" if chance > 0.995 else f"{chance:.0%}"


def plural(count: int, one: str, many: str | None = None) -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def first_few(names: Sequence[str], most: int) -> str:
    """The first names, and how many more there are."""
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


@dataclass(frozen=True)
class Pen:
    """Styles text if `colour` is on. Rich would add its import time to every hook run."""

    colour: bool = False

    def _styled(self, code: int, text: str) -> str:
        return f"\x1b[{code}m{text}\x1b[0m" if self.colour and text else text

    def bold(self, text: str) -> str:
        return self._styled(1, text)

    def dim(self, text: str) -> str:
        return self._styled(2, text)

    def red(self, text: str) -> str:
        return self._styled(31, text)

    def green(self, text: str) -> str:
        return self._styled(32, text)

    def yellow(self, text: str) -> str:
        return self._styled(33, text)
