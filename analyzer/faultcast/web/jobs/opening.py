"""A user's file as the JSON that the pages take, or else the question that must be answered first."""

import math
from typing import Any

from faultcast.documents.model_error import ModelError
from faultcast.documents.reading import check_version
from faultcast.systems import Kind
from faultcast.systems.kinds import possible_kinds
from faultcast.systems.tree.reading.choices import read_choices, without_choices
from faultcast.tables import decode_text
from faultcast.tables.columns import TableDocument
from faultcast.web.jobs.solvers import NAME, parse

_QUESTIONS = {"columns", "tops", "needs_file"}


def open_file(kind: Kind | None, content: bytes, suffix: str, answers: dict[str, Any]) -> dict[str, Any]:
    """Has a `document`; or `kinds` to choose from; or a `problem` with `columns`, `tops` or `needs_file`."""
    text = decode_text(content, NAME)
    kind, *others = [kind] if kind else possible_kinds(text, NAME + suffix)
    if others:
        return {"kinds": [kind, *others]}
    try:
        model = parse(kind, content, suffix, answers)
    except ModelError as error:
        if not _QUESTIONS & error.details.keys():
            raise
        return {"kind": kind, "problem": error.problem, "place": error.place, **error.details}
    if kind == "tree":
        return {"kind": kind, "document": {"text": without_choices(text), **read_choices(text), **answers}}
    check_version(model)
    reading = {"notices": model.notices, **model.details} if isinstance(model, TableDocument) else {}
    return {"kind": kind, "document": _finite(model), **reading}


def _finite(value: Any) -> Any:
    """JSON has no infinity, but the solvers read it as text, as in `repairs: inf`."""
    if isinstance(value, dict):
        return {str(key): _finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_finite(item) for item in value]
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value
