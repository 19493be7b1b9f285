"""Fault trees and event trees from the Open-PSA Model Exchange Format."""

import os
from collections.abc import Sequence

from faultcast.documents.model_error import ModelError, did_you_mean, quoted, some_of
from faultcast.documents.xml import Element, parse_xml
from faultcast.systems.tree.model import FaultTree, Study
from faultcast.systems.tree.reading.definitions import Definitions
from faultcast.systems.tree.reading.includes import read_with_includes
from faultcast.systems.tree.reading.logic import Logic
from faultcast.systems.tree.reading.studies import read_study
from faultcast.systems.tree.reading.trees import Trees


def read_tree(*paths: str | os.PathLike[str], top: str | None = None) -> FaultTree | Study:
    """The tree under gate `top`. Without `top`: a study of any event trees and phases, or the only tree."""
    return _model([read_with_includes(path) for path in paths], top)


def parse_tree(text: str, top: str | None = None) -> FaultTree | Study:
    """As `read_tree`, for text in hand. No file is read, so an include is refused."""
    return _model([parse_xml(text, "")], top)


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
        raise ModelError("there is no <define-gate>. Name the file with the fault tree too.", source=file)
    if wanted is not None:
        if wanted not in logic.gates:
            raise ModelError(
                f"there is no gate {quoted(wanted)}.{did_you_mean(wanted, logic.gates)}", source=file
            )
        return wanted
    if len(logic.tops) > 1:
        problem = (
            f"there are {len(logic.tops):,} top gates: {some_of(logic.tops, 10)}. Choose one with --top."
        )
        raise ModelError(problem, source=file, tops=logic.tops[:1000])
    return logic.tops[0]
