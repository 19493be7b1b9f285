"""Sentry's events, as an SDK sends them and as its API returns them."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from faultcast.code.crashes.formats import dotnet, go, java, php, python, ruby, rust, sanitizers, v8
from faultcast.code.crashes.formats.base import Crash, as_type
from faultcast.code.stacks.frames import Frame, checksum_of

MARKERS = ('"stacktrace"',)

_NUMBER = re.compile(r"(\d{1,9})(?:\.0)?")
_FRAME_BY_PLATFORM = {
    "python": python.frame,
    "csharp": dotnet.frame,
    "go": go.frame,
    "ruby": ruby.frame,
    "php": php.frame,
    "native": rust.frame,
}

_Object = dict[str, Any]


def read(event: _Object) -> list[Crash] | None:
    """None if this is no event with a stack."""
    exceptions = _values(event, "exception")
    threads = [thread for thread in _values(event, "threads") if thread.get("crashed")]
    if not any(map(_stack, exceptions)):
        exceptions = [
            {**next(iter(exceptions), {}), "stacktrace": thread.get("stacktrace")} for thread in threads
        ]
    if not any(map(_stack, exceptions)):
        return None
    platform = str(event.get("platform"))
    return [_crash(chain, platform) for chain in _chains(exceptions)]


def _values(event: _Object, kind: str) -> list[_Object]:
    entries = (entry.get("data") for entry in _objects(event.get("entries")) if entry.get("type") == kind)
    found = event.get(kind) or next(entries, None)
    return _objects(found.get("values") if isinstance(found, dict) else found)


def _objects(value: Any) -> list[_Object]:
    return [item for item in value if isinstance(item, dict)] if isinstance(value, list) else []


def _stack(exception: _Object) -> list[_Object]:
    """The innermost first."""
    stack = exception.get("stacktrace")
    return _objects(stack.get("frames"))[::-1] if isinstance(stack, dict) else []


def _mechanism(exception: _Object, key: str) -> str:
    mechanism = exception.get("mechanism")
    return str(mechanism.get(key, "")) if isinstance(mechanism, dict) else ""


def _chains(exceptions: list[_Object]) -> Iterator[list[_Object]]:
    """Each from its first cause to the exception that was reported. A group has one for each member."""
    if not any(_mechanism(exception, "is_exception_group") == "True" for exception in exceptions):
        yield exceptions
        return
    by_id = {_mechanism(exception, "exception_id"): exception for exception in exceptions}
    parents = {_mechanism(exception, "parent_id") for exception in exceptions}
    for leaf in (exception for number, exception in by_id.items() if number not in parents):
        chain = [leaf]
        while (parent := by_id.get(_mechanism(chain[-1], "parent_id"))) and len(chain) < min(len(by_id), 20):
            chain.append(parent)
        yield chain


def _crash(chain: list[_Object], platform: str) -> Crash:
    first = 0
    for position, (earlier, later) in enumerate(pairwise(chain), 1):
        source_line = str(next(iter(_stack(later)), {}).get("context_line") or "")
        if _mechanism(earlier, "source") == "__context__" and not python.is_raise(source_line):
            first = position
    frames = (_frame(frame, platform) for exception in chain[first:] for frame in _stack(exception))
    return Crash(as_type(chain[first].get("type")), tuple(frames))


def _frame(frame: _Object, platform: str) -> Frame:
    def text(*keys: str) -> str:
        return next(
            (value[:1000] for key in keys if (value := frame.get(key)) and isinstance(value, str)), ""
        )

    def number(*keys: str) -> int:
        found = next(filter(None, (_NUMBER.fullmatch(str(frame.get(key))) for key in keys)), None)
        return int(found[1]) if found else 0

    function, file, line = (
        text("function"),
        text("abs_path", "absPath", "filename"),
        number("lineno", "lineNo"),
    )
    if platform == "java":
        return java.frame(f"{text('module')}.{function}", text("filename"), line)
    if platform in ("javascript", "node"):
        return v8.frame("" if function == "?" else function, file, line, number("colno", "colNo"))
    found = _FRAME_BY_PLATFORM.get(platform, sanitizers.frame)(function, file, line)
    return found._replace(checksum=checksum_of(text("context_line")))
