"""Trace files, ours and OpenTelemetry's, read and checked."""

import json
import os
import re
from collections.abc import Iterator, Sequence
from typing import Any

import msgspec

from faultcast.code.chain.model import START
from faultcast.code.traces.counts import FORMAT, VERSION, Tally, Trace
from faultcast.code.traces.spans import Span, count_spans, spans_in
from faultcast.documents.model_error import ModelError
from faultcast.errors import FaultcastError
from faultcast.tables import read_text

MAX_BYTES = 200 * 2**20
_SPACE = re.compile(r"\s*")


def read_traces(paths: Sequence[str | os.PathLike[str]], span_order: int) -> list[Trace]:
    """Spans from all files are put together, since each service often writes a file of its own."""
    traces: list[Trace] = []
    spans: list[Span] = []
    for path in paths:
        before = len(traces), len(spans)
        for line, value in _json_values(read_text(path, max_bytes=MAX_BYTES), path):
            try:
                if isinstance(value, dict) and value.get("format") == FORMAT:
                    traces.append(_checked(value))
                else:
                    spans += spans_in(value)
            except ModelError as error:
                error.source = f"{path}, line {line}" if line > 1 else str(path)
                raise
        if before == (len(traces), len(spans)):
            raise FaultcastError(f"{path} holds no trace. Record one with `faultcast trace -- COMMAND`.")
    if spans:
        tally = Tally(span_order)
        count_spans(spans, tally)
        traces.append(tally.finish())
    return traces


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
