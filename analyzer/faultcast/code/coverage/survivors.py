"""A saved probe: reading it back, and finding its survivors in a change."""

import os
from collections.abc import Callable, Collection, Mapping

import msgspec

from faultcast.code.results.check import Hint
from faultcast.code.results.probe import PROBE_SCHEMA, Fault, ProbeResult, also_at, by_function
from faultcast.code.results.saved import read_saved
from faultcast.code.source.decoding import to_utf8


def read_probe(file: str | os.PathLike[str]) -> ProbeResult:
    return read_saved(file, ProbeResult, "probe", PROBE_SCHEMA)


def survivor_hints(
    probe: ProbeResult, added: Mapping[str, Collection[int]], read: Callable[[str], bytes | None]
) -> tuple[list[Hint], list[str]]:
    """The survivors on the `added` lines of each file, and notices. `read` gives a file's new content."""
    texts = {
        path: to_utf8(read(path) or b"").decode(errors="replace").split("\n")
        for path in {fault.path for fault in probe.survivors} & added.keys()
    }
    standing = [
        msgspec.structs.replace(fault, line=line)
        for fault in probe.survivors
        if (line := _line_now(fault, texts.get(fault.path, []))) is not None and line in added[fault.path]
    ]
    hints = []
    for fault, *others in by_function(standing):
        change = fault.change or f"this line becomes `{fault.after}`"
        message = f"No test fails if {change}{also_at(other.line for other in others)}"
        shown = {"function": fault.function, "before": fault.before, "after": fault.after}
        hints.append(msgspec.structs.replace(Hint("survived", fault.path, fault.line, message), **shown))
    notices = []
    if elsewhere := len(probe.survivors) - len(standing):
        notices.append(
            f"Left out {elsewhere:,} of the probe's survivors, whose lines are not in this change or have "
            "been edited since."
        )
    if probe.not_tried:
        planned = len(probe.faults) + probe.not_tried
        notices.append(f"The probe was stopped after {len(probe.faults):,} of {planned:,} mutants.")
    return hints, notices


def _line_now(fault: Fault, lines: list[str]) -> int | None:
    """A pull request is checked merged into its target, which may move the line."""
    same = [number for number, text in enumerate(lines, 1) if text.strip() == fault.before.strip()]
    return fault.line if fault.line in same else same[0] if len(same) == 1 else None
