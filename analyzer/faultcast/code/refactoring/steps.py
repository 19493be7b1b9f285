"""The steps that would simplify one function."""

from collections.abc import Collection

from faultcast.code.refactoring.body import find_body
from faultcast.code.refactoring.extraction import extraction_step
from faultcast.code.refactoring.flattening import DEEP, flattening_step
from faultcast.code.results.plan import Step
from faultcast.code.source.decoding import to_utf8
from faultcast.code.source.languages import knowledge_of, language_of
from faultcast.code.source.units import Metrics

_MANY_PATHS = 10


def is_tangled(metrics: Metrics) -> bool:
    """Whether a step is worth offering unasked."""
    return metrics.cyclomatic >= _MANY_PATHS or metrics.nesting >= DEEP


def steps_for(
    path: str, content: bytes, name: str, start_line: int, near: Collection[int] = ()
) -> list[Step]:
    """Best first, and none where none is safe. An extraction that holds lines of `near` is preferred."""
    body = find_body(path, content, name, start_line)
    if body is None:
        return []
    try:
        return [step for step in (extraction_step(body, path, near), flattening_step(body, path)) if step]
    except RecursionError:
        return []  # Hundreds of `elif`, each inside the last.


def apply_step(content: bytes, step: Step, start_line: int) -> str | None:
    """The file's text after an extraction from the function at `start_line`, if we can rewrite it."""
    rewriting = knowledge_of(language_of(step.path) or "", "rewriting")
    if step.kind != "extract" or rewriting is None:
        return None
    text: str | None = rewriting.extract(to_utf8(content), start_line, step.start_line, step.end_line)
    return text.replace("\n", "\r\n") if text and b"\r\n" in content else text
