"""`xi:include` of files in the model's own folder or below it. Nothing else is ever opened."""

import os
import re
from pathlib import Path
from urllib.parse import unquote

from faultcast.documents.model_error import quoted
from faultcast.documents.reading import MAX_BYTES
from faultcast.documents.xml import MAX_DEPTH, Element, parse_xml
from faultcast.errors import LimitError
from faultcast.tables import read_text

MAX_INCLUDES = 1_000

_POINTER = re.compile(r"xpointer\(((?:/(?:[\w-]+|\*))+)\)")


def parse_with_includes(text: str, file: str) -> Element:
    return _Files(Path(file).absolute().parent.resolve()).parse(text, file, (), 0)


class _Files:
    def __init__(self, folder: Path) -> None:
        self._folder, self._count, self._size = folder, 0, 0

    def parse(self, text: str, file: str, open_files: tuple[Path, ...], depth: int) -> Element:
        self._count, self._size = self._count + 1, self._size + len(text)
        if self._count > MAX_INCLUDES or self._size > MAX_BYTES:
            raise LimitError(
                f"The model's includes are past the limit of {MAX_INCLUDES:,} files or {MAX_BYTES >> 20} MB."
            )
        root = parse_xml(text, file)
        waiting = [(root, depth + 1)] if "include" in text or depth else []
        for parent, level in waiting:
            if level > MAX_DEPTH:
                raise parent.fault(f"with its includes, this is nested past the limit of {MAX_DEPTH}.")
            own, parent.children = parent.children, []
            for child in own:
                if child.tag == "include":
                    parent.children += self._included(child, (*open_files, Path(file).resolve()), level)
                else:
                    parent.children.append(child)
                    waiting.append((child, level + 1))
        return root

    def _included(self, include: Element, open_files: tuple[Path, ...], depth: int) -> list[Element]:
        href = include.required("href")
        name = unquote(href)
        if re.match(r"[A-Za-z][\w+.-]*:|[/\\]", name) or not name.isprintable():
            raise include.fault(
                f"{quoted(href)} is not read. Include a file beside the model, by its relative path."
            )
        file = os.path.normpath(os.path.join(os.path.dirname(include.file), name.replace("\\", "/")))
        target = Path(os.path.realpath(file))
        if not target.is_relative_to(self._folder):
            raise include.fault(
                f"{quoted(href)} lies outside the model's folder. Name it on the command line."
            )
        if not os.path.isfile(target):
            raise include.fault(f"there is no file {quoted(href)} to include.")
        if target in open_files:
            raise include.fault(f"{quoted(href)} includes itself. Remove this include.")
        if include.attributes.get("parse", "xml") != "xml":
            raise include.fault("only XML is included. Remove `parse`.")
        return _pointed_at(include, self.parse(read_text(file, max_bytes=MAX_BYTES), file, open_files, depth))


def _pointed_at(include: Element, root: Element) -> list[Element]:
    pointer = include.attributes.get("xpointer", "element(/1)").strip()
    if pointer == "element(/1)":
        return root.children if root.tag == "opsa-mef" else [root]
    if not (match := _POINTER.fullmatch(pointer)):
        raise include.fault(f"the pointer {quoted(pointer)} is not supported. Use xpointer(/opsa-mef/*).")
    first, *steps = match[1].split("/")[1:]
    found = [root] if first in ("*", root.tag) else []
    for step in steps:
        found = [child for element in found for child in element.children if step in ("*", child.tag)]
    if not found:
        raise include.fault(f"the pointer {quoted(pointer)} finds nothing in that file.")
    return found
