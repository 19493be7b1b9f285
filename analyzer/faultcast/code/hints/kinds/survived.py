"""A changed line in which a probe's mutant survived."""

from functools import partial

from faultcast.code.hints.change import Change
from faultcast.code.hints.kind import Kind
from faultcast.code.results.check import Hint


def find(change: Change) -> list[Hint]:
    from faultcast.code.coverage.survivors import read_probe, survivor_hints

    assert change.inputs.probe
    probe = read_probe(change.inputs.probe)
    hints, notices = survivor_hints(probe, change.added, partial(change.read, "after"))
    change.notices += notices
    return hints


KIND = Kind(
    "A mutant survives here",
    "The tests still passed with a mutant of this line: a copy with one small change.",
    "Add a test that fails on that mutant.",
    find,
    inputs=("probe",),
)
