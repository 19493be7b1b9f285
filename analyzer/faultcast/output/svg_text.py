"""Pieces of SVG. Styling is by attributes alone, which a page's content security policy allows."""

import html
import unicodedata
from collections.abc import Iterable

from faultcast.output.terminal import printable

INK, FAINT = "#1f2933", "#616e7c"


def escape(text: str) -> str:
    return html.escape(printable(text))


def document(width: float, height: float, title: str, parts: Iterable[str]) -> str:
    head = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}" height="{height:g}" '
        f'viewBox="0 0 {width:g} {height:g}" role="img" font-family="Helvetica, Arial, sans-serif" '
        f'font-size="12" text-anchor="middle" fill="{INK}"><title>{escape(title)}</title>'
    )
    return "\n".join([head, '<rect width="100%" height="100%" fill="#fff"/>', *parts, "</svg>"]) + "\n"


def text(x: float, y: float, words: str, attributes: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}"{" " * bool(attributes)}{attributes}>{escape(words)}</text>'


def wrapped(words: str, width: int, most: int) -> list[str]:
    """Up to `most` lines of about `width` average letters, broken between words if possible."""
    rest, lines = printable(words[: 4 * width * most]).strip(), list[str]()
    while rest and len(lines) < most:
        fits, used = 0, 0.0
        while fits < len(rest) and (used := used + _width(rest[fits])) <= width:
            fits += 1
        if fits < len(rest) and len(lines) == most - 1:
            return [*lines, rest[: fits - 1] + "…"]
        if fits < len(rest) and rest[fits] != " ":
            fits = next((end for end in range(fits, fits // 3, -1) if _begins_word(rest, end)), fits)
        lines.append(rest[:fits].rstrip())
        rest = rest[fits:].lstrip()
    return lines


def _begins_word(words: str, place: int) -> bool:
    """Also within a name such as `PumpFails`."""
    before = words[place - 1]
    return before in " -_./" or (words[place].isupper() and not before.isupper())


def _width(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF":
        return 2.0
    return 1.35 if letter.isupper() or letter in "mw" else 0.6 if letter in " ijlt.,-" else 1.05
