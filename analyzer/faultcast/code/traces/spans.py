"""OpenTelemetry spans, as OTLP JSON or from the SDK's console exporter, to counts of transfers."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from faultcast.code.chain.model import START, History
from faultcast.code.traces.counts import TraceBuilder
from faultcast.documents.model_error import ModelError, quoted

_ERROR_STATUS = (2, "2", "STATUS_CODE_ERROR", "ERROR")


class Span(NamedTuple):
    start: int
    end: int
    """In nanoseconds."""
    trace: str
    id: str
    parent: str
    module: str
    function: str
    failed: bool


def spans_in(value: Any) -> Iterator[Span]:
    for position, item in enumerate(value) if isinstance(value, list) else [(None, value)]:
        place = "" if position is None else f"[{position}]"
        if isinstance(item, dict) and "context" in item:
            yield _console_span(item, place)
            continue
        keys = ("resourceSpans", "resource_spans", "batches")
        if not isinstance(item, dict) or not any(key in item for key in keys):
            if isinstance(item, dict) and ("resourceMetrics" in item or "resourceLogs" in item):
                continue
            raise ModelError(
                "this is neither a trace from `faultcast trace` nor OpenTelemetry JSON (`resourceSpans`).",
                place,
            )
        for resource, outer in _listed(item, place, *keys):
            about = resource.get("resource")
            service = _attributes(about if isinstance(about, dict) else {}, f"{outer}.resource").get(
                "service.name"
            )
            for scope, inner in _listed(
                resource, outer, "scopeSpans", "scope_spans", "instrumentationLibrarySpans"
            ):
                for span, at in _listed(scope, inner, "spans"):
                    yield _otlp_span(span, service, at)


def _listed(parent: Mapping[str, Any], place: str, *keys: str) -> Iterator[tuple[dict[str, Any], str]]:
    for key in keys:
        items, inside = parent.get(key) or [], f"{place}.{key}".removeprefix(".")
        if not isinstance(items, list):
            raise ModelError("expected a list. Export the trace again.", inside)
        for position, item in enumerate(items):
            if not isinstance(item, dict):
                raise ModelError("expected an object. Export the trace again.", f"{inside}[{position}]")
            yield item, f"{inside}[{position}]"


def _attributes(owner: Mapping[str, Any], place: str) -> dict[str, Any]:
    found = {}
    for attribute, _ in _listed(owner, place, "attributes"):
        if isinstance(value := attribute.get("value"), dict):
            found[str(attribute.get("key"))] = value.get("stringValue", value.get("string_value"))
    return found


def _otlp_span(span: Mapping[str, Any], service: object, place: str) -> Span:
    def field(camel: str, snake: str) -> Any:
        if (value := span.get(camel, span.get(snake))) in (None, ""):
            raise ModelError("this is missing. Export the trace again.", f"{place}.{camel}")
        return value

    def time(camel: str, snake: str) -> int:
        value = field(camel, snake)
        try:
            if 0 <= (nanoseconds := int(value)) < 2**64:
                return nanoseconds
        except (ValueError, TypeError, OverflowError):
            pass
        raise ModelError(f"{quoted(value)} is not a time in nanoseconds.", f"{place}.{camel}")

    status = span.get("status")
    return Span(
        time("startTimeUnixNano", "start_time_unix_nano"),
        time("endTimeUnixNano", "end_time_unix_nano"),
        str(field("traceId", "trace_id")).lower(),
        str(field("spanId", "span_id")).lower(),
        str(span.get("parentSpanId") or span.get("parent_span_id") or "").lower(),
        *_code_of(_attributes(span, place), service, span.get("name")),
        isinstance(status, dict) and status.get("code") in _ERROR_STATUS,
    )


def _console_span(span: Mapping[str, Any], place: str) -> Span:
    try:
        start, end = (
            round(datetime.fromisoformat(span[key]).timestamp() * 1e6) for key in ("start_time", "end_time")
        )
        service = span.get("resource", {}).get("attributes", {}).get("service.name")
        return Span(
            start * 1000,
            end * 1000,
            str(span["context"]["trace_id"]),
            str(span["context"]["span_id"]),
            str(span.get("parent_id") or ""),
            *_code_of(span.get("attributes") or {}, service, span.get("name")),
            span.get("status", {}).get("status_code") in _ERROR_STATUS,
        )
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise ModelError(f"a span is damaged ({error}). Export the trace again.", place) from None


def _code_of(attributes: Mapping[str, Any], service: object, name: object) -> tuple[str, str]:
    module = (
        attributes.get("code.file.path") or attributes.get("code.filepath") or service or "unknown_service"
    )
    function = attributes.get("code.function.name") or attributes.get("code.function") or name or ""
    return _plain(module), _plain(function)


def _plain(name: object) -> str:
    return unicodedata.normalize("NFC", str(name)).strip()


def count_spans(spans: Sequence[Span], builder: TraceBuilder) -> None:
    """Each trace is a run. Control passes from a span to each child in turn, and back."""
    unique = {(span.trace, span.id): span for span in spans}  # Exporters that retry send a span twice.
    children: defaultdict[tuple[str, str], list[Span]] = defaultdict(list)
    roots: list[Span] = []
    for span in sorted(unique.values()):
        parent = span.trace, span.parent
        (children[parent] if parent in unique else roots).append(span)
    walked = sum(_walk(root, children, builder) for root in roots)
    if walked < len(unique):
        (trace, parent_id), _ = next(item for item in children.items() if item[1])
        raise ModelError(
            f"The spans around {quoted(parent_id)} in trace {quoted(trace)} are their own ancestors. "
            "Export the trace again."
        )
    builder.from_spans = True
    builder.runs += len({span.trace for span in roots})
    builder.failed_runs += len({span.trace for span in roots if span.failed})


def _walk(root: Span, children: dict[tuple[str, str], list[Span]], builder: TraceBuilder) -> int:
    history: History = (builder.module(root.module), START)
    state, walked = builder.state(history), 0
    builder.starts[state] += 1
    # Each item is a span, its own time for one stretch, and whether it starts there or is returned to.
    waiting = [(root, 0.0, True)]
    while waiting:
        span, seconds, starting = waiting.pop()
        module = builder.module(span.module)
        if module != history[0]:
            history = (module, *history)[: builder.order]
            following = builder.state(history)
            builder.next[state][following] += 1
            state = following
        if starting:
            walked += 1
            inner = children.pop((span.trace, span.id), [])
            own = span.end - span.start - sum(max(0, child.end - child.start) for child in inner)
            seconds = max(0, own) / 1e9 / (len(inner) + 1)
            for child in reversed(inner):
                waiting += [(span, seconds, False), (child, 0.0, True)]
            builder.ran[state][builder.function(module, span.function, 0)] += 1
        builder.seconds[state] += seconds
    return walked
