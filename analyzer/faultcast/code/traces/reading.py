"""Traces, OpenTelemetry's spans and profiles, told apart by their content, read and checked."""

import gzip
import json
import os
import re
import zlib
from collections.abc import Iterator, Sequence
from typing import Any

import msgspec

from faultcast.code.chain.model import START
from faultcast.code.traces.counts import FORMAT, VERSION, Trace, TraceBuilder
from faultcast.code.traces.profiles.folded import looks_folded, read_folded
from faultcast.code.traces.profiles.pprof import looks_like_pprof, read_pprof
from faultcast.code.traces.profiles.stacks import Profile
from faultcast.code.traces.profiles.v8 import is_v8, read_v8
from faultcast.code.traces.spans import Span, count_spans, spans_in
from faultcast.documents.model_error import ModelError
from faultcast.errors import FaultcastError, LimitError
from faultcast.tables import decode_text

MAX_BYTES = 200 * 2**20
_JSON = re.compile(r"\s*(\{|\[\s*[\]\[{]|\[?\s*$)")
"""Folded stacks may start with a frame such as `[unknown]`."""
_SPACE = re.compile(r"\s*")


def read_traces(paths: Sequence[str | os.PathLike[str]], span_order: int) -> list[Trace | Profile]:
    """Spans from all files are put together, since each service often writes a file of its own."""
    found: list[Trace | Profile] = []
    spans: list[Span] = []
    for path in paths:
        try:
            items = list(_items(_unpacked(path), str(path)))
        except ModelError as error:
            error.source = error.source or str(path)
            raise
        if not items:
            raise FaultcastError(f"{path} holds no trace. Record one with `faultcast trace -- COMMAND`.")
        spans += [item for item in items if isinstance(item, Span)]
        found += [item for item in items if not isinstance(item, Span)]
    if spans:
        builder = TraceBuilder(span_order)
        count_spans(spans, builder)
        found.append(builder.finish())
    return found


def _unpacked(path: str | os.PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as stream:
            if stream.peek(2).startswith(b"\x1f\x8b"):
                content = gzip.GzipFile(fileobj=stream).read(MAX_BYTES + 1)
            else:
                content = stream.read(MAX_BYTES + 1)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise FaultcastError(f"{path} is damaged or cut short. Record it again.") from None
    except OSError as error:
        raise FaultcastError(f"Cannot read {path}: {error.strerror or error}.") from error
    if len(content) > MAX_BYTES:
        raise LimitError(
            f"{path} is larger than {MAX_BYTES / 2**20:.3g} MB, the limit for this kind of file."
        )
    return content


def _items(content: bytes, name: str) -> Iterator[Trace | Profile | Span]:
    if looks_like_pprof(content):
        yield Profile(name, read_pprof(content))
        return
    text = decode_text(content, name)
    if not _JSON.match(text):
        if not looks_folded(text):
            raise ModelError(
                "this is no trace, OpenTelemetry JSON, pprof, .cpuprofile or folded stacks. "
                "A coverage report goes with --coverage."
            )
        yield Profile(name, read_folded(text))
        return
    for line, value in _json_values(text, name):
        try:
            if isinstance(value, dict) and value.get("format") == FORMAT:
                yield _checked(value)
            elif is_v8(value):
                yield Profile(name, read_v8(value))
            else:
                yield from spans_in(value)
        except ModelError as error:
            error.source = f"{name}, line {line}" if line > 1 else name
            raise


def _json_values(text: str, path: object) -> Iterator[tuple[int, Any]]:
    """One value or several in a row, each with its first line."""
    decoder, position, line = json.JSONDecoder(), 0, 1
    end = 0
    while (blank := _SPACE.match(text, end)) and blank.end() < len(text):
        line += text.count("\n", position, blank.end())
        position = blank.end()
        try:
            value, end = decoder.raw_decode(text, position)
        except (ValueError, RecursionError) as error:
            where = (
                f"{error.lineno}, column {error.colno}" if isinstance(error, json.JSONDecodeError) else line
            )
            raise FaultcastError(
                f"{path}, line {where}: the trace is damaged, cut short or not JSON. Record it again."
            ) from None
        yield line, value


def _checked(value: dict[str, Any]) -> Trace:
    version = value.get("version")
    if isinstance(version, int) and version > VERSION:
        raise ModelError(
            f"this trace has format {version}, and this Faultcast reads up to {VERSION}. Upgrade."
        )
    try:
        trace = msgspec.convert(value, Trace)
    except (msgspec.ValidationError, UnicodeError) as error:
        raise _damaged(str(error).replace("`$.", "`"), "") from None
    if not trace.states:
        raise ModelError(
            "no code of the project ran in this trace. Record it again from the project's folder."
        )
    modules, functions, states = (
        range(len(trace.modules)),
        range(len(trace.functions)),
        range(len(trace.states)),
    )
    for position, (module, _, _) in enumerate(trace.functions):
        if module not in modules:
            raise _damaged("no such module", f"functions[{position}]")
    for position, state in enumerate(trace.states):
        named = state.history[:-1] if state.history[-1:] == (START,) else state.history
        if not named or any(module not in modules for module in named):
            raise _damaged("no such module", f"states[{position}].history")
        if any(function not in functions for function, _ in state.ran):
            raise _damaged("no such function", f"states[{position}].ran")
        if any(target not in states for target, _ in state.next):
            raise _damaged("no such state", f"states[{position}].next")
    if not any(state.starts for state in trace.states):
        raise _damaged("no run starts anywhere", "states")
    for position, (state, visits) in enumerate(zip(trace.states, trace.visits(), strict=True)):
        # Threads that outlive the recording may leave a few counts uneven.
        if sum(count for _, count in state.next) > visits * 1.01 + 100:
            raise _damaged("it is left more often than entered", f"states[{position}]")
    return trace


def _damaged(problem: str, place: str) -> ModelError:
    return ModelError(f"the trace is damaged ({problem}). Record it again.", place)
