"""Fault trees and event trees from the Open-PSA Model Exchange Format."""

import os
from collections.abc import Sequence
from typing import Any

from faultcast.documents.model_error import ModelError, did_you_mean, quoted, some_of
from faultcast.documents.reading import MAX_BYTES
from faultcast.documents.xml import Element, parse_xml
from faultcast.systems.tree.model import FaultTree, Study
from faultcast.systems.tree.reading.choices import read_choices
from faultcast.systems.tree.reading.definitions import Definitions
from faultcast.systems.tree.reading.includes import parse_with_includes
from faultcast.systems.tree.reading.logic import Logic
from faultcast.systems.tree.reading.studies import read_study
from faultcast.systems.tree.reading.trees import Trees
from faultcast.tables import read_text


def read_tree(*paths: str | os.PathLike[str], top: str | None = None) -> FaultTree | Study:
    """The tree under gate `top`. Without `top`: a study of any event trees and phases, or the only tree."""
    roots, choices = [], dict[str, Any]()
    for file in [os.fspath(path) for path in paths]:
        text = read_text(file, max_bytes=MAX_BYTES)
        roots.append(parse_with_includes(text, file))
        choices = read_choices(text, file) | choices
    return _with_choices(roots, top, choices)


def parse_tree(text: str, top: str | None = None) -> FaultTree | Study:
    """As `read_tree`, for text in hand. No file is read, so an include is refused."""
    return _with_choices([parse_xml(text, "")], top, read_choices(text))


def _with_choices(roots: Sequence[Element], top: str | None, choices: dict[str, Any]) -> FaultTree | Study:
    model = _model(roots, choices.get("top") if top is None else top)
    model.times, model.max_order = choices.get("times", []), choices.get("max_order")
    return model


def _model(roots: Sequence[Element], top: str | None) -> FaultTree | Study:
    definitions = Definitions(roots)
    trees = Trees(definitions)
    if top is None and (definitions.others["event-tree"] or definitions.others["alignment"]):
        return read_study(trees)
    tree = trees.under(_top(trees.logic, top, roots[0].file if roots else ""))
    tree.notices = list(trees.logic.expressions.notices)
    if definitions.others["alignment"]:
        tree.notices.append(
            "The phases are left out: each house event has the state that it is defined with."
        )
    return tree


def _top(logic: Logic, wanted: str | None, file: str) -> str:
    if not logic.tops:
        raise ModelError(
            "there is no <define-gate>. Name the file with the fault tree too.", source=file, needs_file=True
        )
    if wanted is not None:
        if wanted not in logic.gates:
            raise ModelError(
                f"there is no gate {quoted(wanted)}.{did_you_mean(wanted, logic.gates)}",
                source=file,
                tops=logic.tops[:1000],
            )
        return wanted
    if len(logic.tops) > 1:
        problem = (
            f"there are {len(logic.tops):,} top gates: {some_of(logic.tops, 10)}. Choose one with --top."
        )
        raise ModelError(problem, source=file, tops=logic.tops[:1000])
    return logic.tops[0]
