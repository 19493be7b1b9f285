"""Cheap, language-blind judgements about lines of a diff."""

import re

_SPACE = b" \t\r\f\0"
_ONE_QUOTE = bytes.maketrans(b"'", b'"')
_WRAPPING = _SPACE + b"(),;\\"
_DEFINITION = re.compile(
    rb"\s*(?:@\w|(?:(?:export|default|async|pub(?:\(\w+\))?|static|const|unsafe)\s+)*"
    rb"(?:def|class|fn|func|function|impl)\b|(?:public|private|protected|internal)\s.*\()"
    rb"|[A-Za-z_].*\([^;]*$"
)
_COMMENT_STARTS = (b"#", b"//", b"/*", b"*")
# It begins with the line break before a line, which is found much faster than `^`.
_INERT = re.compile(
    rb"\n[ \t]*+(?:[\[\](){},; \t\r]*+$|#(?!define|if|el|\[)|//|/\*|\*(?:[ \t\r/]|$)|\"\"\"|package \w"
    rb"|import[ \t]|from \S+ import\b|(?:pub )?use \w|using [\w. =]+;|require(?:_relative|_once)? ['\"])",
    re.MULTILINE,
)


def keys_of(lines: list[bytes]) -> list[bytes]:
    """Each line without its spacing and style of quotes."""
    return b"\n".join(lines).translate(_ONE_QUOTE, _SPACE).split(b"\n") if lines else []


def only_reformats(removed: list[bytes], added: list[bytes]) -> bool:
    """Whether two lists of keys hold the same code. Wrapping lines brings brackets and commas with it."""
    if len(removed) == len(added):
        return b"".join(removed) == b"".join(added)
    return b"".join(removed).translate(None, _WRAPPING) == b"".join(added).translate(None, _WRAPPING)


def opens_definition(lines: list[bytes]) -> bool:
    """Whether the first line of code begins a function or a class."""
    for line in lines:
        text = line.lstrip()
        if text and not text.startswith(_COMMENT_STARTS):
            return _DEFINITION.match(line) is not None
    return False


def continues_block(lines: list[bytes]) -> bool:
    """Whether Python lines belong to the function above them, which no bracket closes."""
    first = next((line for line in lines if line.strip()), b"")
    return first.startswith((b" ", b"\t")) and not opens_definition(lines)


def only_comments(lines: list[bytes]) -> bool:
    return all(
        not text or text.startswith((b"# ", b"//", b"/*", b"* ", b"*/")) for text in map(bytes.strip, lines)
    )


def inert_lines(lines: list[bytes]) -> bytes:
    """1 for each line that can hold no bug: blank, brackets, a comment or an import. Empty if none is."""
    if not _INERT.search(b"\n" + b"\n".join(lines)):
        return b""
    return bytes([_INERT.match(b"\n" + line) is not None for line in lines])


def count_code(lines: list[bytes]) -> int:
    """How many of the lines, at least one, are not inert."""
    return len(lines) - len(_INERT.findall(b"\n" + b"\n".join(lines)))
