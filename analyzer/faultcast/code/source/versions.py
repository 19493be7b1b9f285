"""One version of a source file: finding a function in it, and making that function fail on entry."""

import re
from codecs import BOM_UTF8
from typing import NamedTuple

from faultcast.cache import digest
from faultcast.code.source.analysis import analyse
from faultcast.code.source.decoding import to_utf8
from faultcast.code.source.languages import (
    NATIVE,
    comment_marks,
    dialect_of,
    is_notebook,
    knowledge_of,
    language_of,
)
from faultcast.code.source.parsing import parse
from faultcast.code.source.tripwires import Tripwire
from faultcast.code.source.units import Function, SourceFile
from faultcast.code.source.walker import walker_for

_UNFIT_FOR_COMMENT = re.compile(rb"/\*|\*/|\?>|\\u|\xe2\x80[\xa8\xa9]|\xef\xbb\xbf")
_BEYOND_ASCII = re.compile(rb"[\x80-\xff]+")


def can_trip(path: str) -> bool:
    return language_of(path) in NATIVE and not is_notebook(path)


class Version(NamedTuple):
    path: str
    text: bytes
    file: SourceFile

    @classmethod
    def parsed(cls, path: str, content: bytes | None) -> "Version | None":
        file = analyse(path, content, links=False, details=False) if content and can_trip(path) else None
        return cls.of(path, content, file) if content and isinstance(file, SourceFile) else None

    @classmethod
    def of(cls, path: str, content: bytes, file: SourceFile) -> "Version":
        return cls(path, to_utf8(content), file)

    def function_at(self, line: int) -> Function | None:
        """The innermost."""
        holders = (each for each in reversed(self.file.functions) if each.start_line <= line <= each.end_line)
        return next(holders, None)

    def text_of(self, function: Function | None) -> bytes:
        """With no function, the whole file's."""
        lines = self.text.split(b"\n")
        return b"\n".join(lines[function.start_line - 1 : function.end_line] if function else lines)

    def hash_of(self, function: Function | None) -> str:
        return digest(self.text_of(function))

    def named(self, name: str) -> list[Function]:
        return [function for function in self.file.functions if function.name == name]

    def counterpart(self, function: Function, other: "Version") -> Function | None:
        """This version's of a function of `other`. Of overloads, the one that is most like it."""
        namesakes, theirs = self.named(function.name), other.named(function.name)
        if len(namesakes) == len(theirs):
            return namesakes[[each is function for each in theirs].index(True)]
        lines = set(other.text_of(function).split(b"\n"))
        return max(namesakes, key=lambda own: len(lines & set(self.text_of(own).split(b"\n"))), default=None)

    def with_tripwire(self, function: Function | None, *, armed: bool) -> bytes:
        """With no function, loading the file trips it, or where that runs nothing, any function."""
        language, dialect = dialect_of(self.path, self.file.language, self.text)
        tripwire: Tripwire = knowledge_of(language, "tripwire").TRIPWIRE
        statement = tripwire.statement % armed
        if function is None and tripwire.runs_on_load:
            return _open_ended(self.text) + statement + b"\n"
        units = parse(walker_for(dialect or language), self.text).walk.functions
        edits = [
            edit
            for unit, own in zip(units, self.file.functions, strict=True)
            if own is function or (function is None and not own.is_test)
            for edit in tripwire.place(unit.node, statement)
        ]
        text = self.text
        for start, end, replacement in sorted(edits, reverse=True):
            text = text[:start] + replacement + text[end:]
        return text


def saved_like(original: bytes, text: bytes) -> bytes:
    """An edit of a version's `text`, in its file's encoding and line breaks: a build may rely on them."""
    saved, plain = original.removeprefix(BOM_UTF8), to_utf8(original)
    if b"\0" in saved or saved.count(b"\n") != plain.count(b"\n"):
        return text
    lines = dict(zip(plain.split(b"\n"), saved.split(b"\n"), strict=True))
    words = dict(zip(_BEYOND_ASCII.findall(plain), _BEYOND_ASCII.findall(saved), strict=False))
    return BOM_UTF8 * original.startswith(BOM_UTF8) + b"\n".join(
        lines.get(line) or _BEYOND_ASCII.sub(lambda word: words.get(word[0], word[0]), line)
        for line in text.split(b"\n")
    )


def with_decoy(path: str, content: bytes | None, other: bytes | None) -> bytes | None:
    """`content`, then as comments the lines that only `other` has. It runs the same, and reads like both."""
    if not (content and other and can_trip(path)) or b"\0" in content + other:
        return content
    opening, closing = (mark.encode() for mark in comment_marks(language_of(path) or ""))
    own = set(content.splitlines())
    lines = [line for line in other.splitlines() if line not in own and not _UNFIT_FOR_COMMENT.search(line)]
    comments = b"".join(b"%s %s %s\n" % (opening, line, closing or b".") for line in lines)
    return _open_ended(content) + comments if lines else content


def _open_ended(text: bytes) -> bytes:
    """So that what follows is code, in PHP too."""
    return text.rstrip().removesuffix(b"?>") + b"\n"
