"""A model with elements moved, renamed or lost is solved or refused, and never crashes."""

import contextlib
import copy
import random
from xml.etree import ElementTree

import pytest

from faultcast.errors import FaultcastError
from faultcast.systems.tree import parse_tree
from faultcast.systems.tree.reports.formats import TreeReport
from tests.systems.tree.models import model, tag
from tests.systems.tree.test_constructs import CHANCES, STUDIES, TRAINS, group, substitution
from tests.systems.tree.test_expressions import EXPRESSIONS, LAWS, single

MODELS = [
    *STUDIES,
    model(TRAINS, group("alpha-factor", 1, 0.7, 0.3)),
    model(TRAINS, substitution("ac", "e", "c"), substitution("bd", "false"), e=0.5, **CHANCES),
    single(tag("mean", *EXPRESSIONS[-7:], *LAWS[:3], LAWS[-1])),
]
VALUES = ["0", "1", "-1", "1e99", "1e-320", "0.5", "a", "top", "true", ""]


def edited(draw):
    root = ElementTree.fromstring(draw.choice(MODELS))
    for _ in range(draw.randint(1, 2)):
        pairs = [(parent, child) for parent in root.iter() for child in parent]
        (parent, child), (_, other) = draw.choice(pairs), draw.choice(pairs)
        edit = draw.randrange(5)
        if edit == 0:
            parent.remove(child)
        elif edit == 1:
            parent[list(parent).index(child)] = copy.deepcopy(other)
        elif edit == 2:
            child.tag = other.tag
        elif child.attrib:
            child.set(draw.choice(list(child.attrib)), draw.choice(VALUES))
    return ElementTree.tostring(root, encoding="unicode")


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("seed", range(4))
def test_any_edit_is_solved_or_refused(seed):
    draw = random.Random(seed)
    solved = 0
    for _ in range(100):
        with contextlib.suppress(FaultcastError):
            report = TreeReport(parse_tree(edited(draw)), trials=20)
            assert "nan" not in report.render("text")
            assert report.render("open-psa")
            solved += 1
    assert 5 <= solved <= 95
