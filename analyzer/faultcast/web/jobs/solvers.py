"""Each kind of model, read and solved by the functions behind `faultcast solve`. No path is ever opened."""

import math
import re
from typing import Any

from faultcast.documents.model_error import ModelError
from faultcast.documents.reading import check_times, check_version, parse_document
from faultcast.systems.blocks import parse_blocks, solve_blocks
from faultcast.systems.growth import parse_growth, solve_growth
from faultcast.systems.markov import solve_markov
from faultcast.systems.markov.reading.matrix import matrix_document
from faultcast.systems.network import parse_network, solve_network
from faultcast.systems.tree import parse_tree, solve_tree
from faultcast.tables import decode_text, is_number, split_rows
from faultcast.web.jobs.kinds import DrawnKind, Kind

_NAME = "The model"
_TABLES = (".csv", ".tsv", ".tab")
_MARKS: dict[DrawnKind, tuple[str, ...]] = {
    "blocks": ("blocks",),
    "markov": ("transitions",),
    "network": ("edges", "links"),
}


def parse(kind: Kind, content: bytes, suffix: str, top: str | None = None) -> Any:
    text, name = decode_text(content, _NAME), _NAME + suffix
    if kind == "tree":
        return parse_tree(text, top)
    if kind == "markov":
        return (
            matrix_document(split_rows(text, _NAME))
            if _is_table(text, suffix)
            else parse_document(text, name)
        )
    return {"blocks": parse_blocks, "network": parse_network, "growth": parse_growth}[kind](text, name)


def solve(kind: Kind, model: Any, options: dict[str, Any]) -> object:
    at = options.get("at")
    times = None if at is None else check_times(at.split(","), "at")
    match kind:
        case "markov":
            return solve_markov(model, times, order=options.get("order"), list_states=options["states"])
        case "blocks":
            return solve_blocks(
                model,
                times,
                reliability=options["reliability"],
                curves=options["curves"],
                list_states=options["states"],
                list_cut_sets=options["cut_sets"],
            )
        case "tree":
            return solve_tree(model, times, list_cut_sets=options["cut_sets"])
        case "network":
            return solve_network(
                model,
                method=options["method"],
                advice=options["advice"],
                samples=options.get("samples"),
                seed=options["seed"],
            )
        case "growth":
            return solve_growth(model, times, model=options.get("model"), force=options["force"])


def recognise(content: bytes, suffix: str) -> DrawnKind:
    text = decode_text(content, _NAME)
    if text.lstrip().startswith("<"):
        if "<opsa-mef" in text:
            raise ModelError("fault trees have no editor. Use `faultcast solve tree`, or draw the blocks.")
        return "network"
    if not _is_table(text, suffix):
        document = parse_document(text, _NAME + suffix)
        for kind, keys in _MARKS.items():
            if any(key in document for key in keys):
                return kind
        raise ModelError("expected a model with `blocks`, `edges` or `transitions`.")
    return _kind_of_table([[cell.casefold() for cell in row.cells] for row in split_rows(text, _NAME).rows])


def _kind_of_table(rows: list[list[str]]) -> DrawnKind:
    """A table with a mistake in it should still reach the reader that can name the mistake."""
    header, *body = rows or [[]]
    heads = {re.sub(r"[\s_-]", "", cell) for cell in header}
    has_rates = bool(heads & {"failurerate", "failurerates", "mttf", "lambda", "λ"})
    ends = heads & {"from", "to"}
    if ends and (has_rates or (len(ends) == 2 and heads & {"name", "block"})):
        return "blocks"
    body = [row for row in body if not re.fullmatch(r"failure.?rates?|lambda|λ", row[0])]
    # A matrix has each row's name above it too, and only numbers beside the names.
    is_square = all(
        row[0] in header[1:] and all(is_number(cell) or not cell.strip("-–—") for cell in row[1:])
        for row in body
    )
    has_corner = bool(body) and not is_number(header[0])
    return "markov" if has_rates or (is_square and has_corner) else "network"


def drawable(kind: DrawnKind, content: bytes, suffix: str) -> Any:
    document = parse(kind, content, suffix)
    check_version(document)
    return _finite(document)


def _finite(value: Any) -> Any:
    """JSON has no infinity, but the solvers read it as text, as in `repairs: inf`."""
    if isinstance(value, dict):
        return {str(key): _finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_finite(item) for item in value]
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def _is_table(text: str, suffix: str) -> bool:
    if suffix in (*_TABLES, ".json", ".yaml", ".yml"):
        return suffix in _TABLES
    is_document = text.lstrip()[:1] in ("{", "") or re.search(
        r"^(blocks|transitions|edges|links) *:", text, re.M
    )
    return not is_document
