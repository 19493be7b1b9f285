"""The brief: all that the agent is told, within a fixed size."""

import os
import re
import shlex
import string
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from faultcast.code.check.comparison import event_field, github_event
from faultcast.code.history.git.patches import Patch
from faultcast.code.history.git.revisions import branch_messages
from faultcast.code.project.files import Project
from faultcast.code.results.check import Hint
from faultcast.code.review.base import Base
from faultcast.code.review.dossier import Dossiers
from faultcast.code.review.runners import one_test_example
from faultcast.code.review.subjects import Subject
from faultcast.code.source.decoding import Unreadable, to_utf8
from faultcast.output.terminal import plural, printable

MOST_BYTES = 48_000
_INTENT_BYTES, _CLOSING_BYTES, _LONGEST_LINE, _LONGEST_COMMAND = 3_000, 2_500, 240, 1_000
_FUNCTIONS_SHARE = 0.35
_CONTEXT, _LISTED = 3, 12
_MANIFESTS = ("package.json", "pyproject.toml", "tox.ini", "setup.cfg", "Gemfile", "composer.json")

_REVIEW_CHANGE = (
    "Review the change below, from the commit {base} to the files as they are now. Look first for what "
    "worked before and no longer does: in the callers, the overrides, and the inputs that its tests leave "
    "out. Then see whether it does all that it says."
)
_HUNT = (
    "Review the functions below. Try the inputs that their tests leave out, and look for the siblings of "
    "the bugs that were fixed in them before."
)
_IN_COPY = "You work in a copy: edit the code, save `git diff`, and undo it with `git checkout .`"
_IN_PLACE = "Write it as a unified diff with `a/` and `b/` paths, and leave the project's files as they were."


class Brief(NamedTuple):
    text: str
    subjects: list[Subject]
    """Those that it has room for."""
    left_out: list[str]


class Testing(NamedTuple):
    command: Sequence[str] = ()
    folder: str = ""
    already_failing: Sequence[str] = ()
    budget: float | None = None
    """Only an agent that we start has one, and only it is sure to work in a copy."""


class _Pages:
    """Text that takes no part for which it has no room."""

    def __init__(self) -> None:
        self.parts: list[str] = []
        self.room = MOST_BYTES - _CLOSING_BYTES

    def add(self, part: str, keep: float = 0) -> bool:
        """`keep` bytes stay free for later parts."""
        size = _size(part) + 2
        if fits := size <= self.room - keep:
            self.parts.append(part)
            self.room -= size
        return fits


def write_brief(
    project: Project,
    subjects: Sequence[Subject],
    dossiers: Dossiers,
    testing: Testing,
    base: Base | None = None,
    hints: Sequence[Hint] = (),
) -> Brief:
    pages = _Pages()
    pages.add(_instructions(project, testing, base))
    if base:
        pages.add(f"## What the change says that it does\n\n{_intent(project, base)}")
        if hints:
            listed = (_line(f"- {hint.path}:{hint.line}: {hint.message}") for hint in hints[:_LISTED])
            pages.add("## Already known, and worth following up\n\n" + "\n".join(listed))
    pages.add("## Functions, the riskiest first" if subjects else "The change touches no function.")
    for_diff = (1 - _FUNCTIONS_SHARE) * pages.room if base else 0
    briefed: list[Subject] = []
    for subject in subjects:
        entry = _entry(subject, dossiers)
        whole = entry if base else f"{entry}\n\n{_source(project, subject)}"
        if not (pages.add(whole, for_diff) or pages.add(f"{entry}\n- Too long to quote here.", for_diff)):
            break
        briefed.append(subject)
    left_out = [subject.name for subject in subjects[len(briefed) :]]
    unshown = _add_diff(pages, project, base, subjects) if base else []
    closing = [
        *_listing("For lack of room, nothing is said of these functions", left_out),
        *_listing("These files changed too, and are not shown in full; use `git diff`", unshown),
    ]
    pages.parts.append("## Left out\n\n" + "\n".join(closing or ["Nothing."]))
    return Brief("\n\n".join(pages.parts) + "\n", briefed, left_out)


def _instructions(project: Project, testing: Testing, base: Base | None) -> str:
    command = shlex.join(testing.command)[:_LONGEST_COMMAND]
    manifests = ((project.read(name) or b"").decode(errors="replace") for name in _MANIFESTS)
    example = one_test_example(command, *manifests, "\n".join(os.listdir(project.root)))
    where = f" in {_line(testing.folder)}/" if testing.folder else ""
    lines = [f"The project's tests{where}: `{command}`"] if command else []
    lines += _listing("These fail already", testing.already_failing)
    lines += [f"One test, with its path and name changed to yours: `{example}`"] if example else []
    lines += [
        "A plain script that imports the project's code and asserts is a good witness too, and the quickest."
    ]
    if testing.budget:
        lines.append(f"You are stopped after {testing.budget:,.0f} seconds, and must have ended by then.")
    against = f" --base {base.commit[:12]}" if base else ""
    program = '"$FAULTCAST_PROGRAM"' if testing.budget else "faultcast"
    proving = (
        f" With your edits undone, check your claims{where} with:\n\n"
        f'    {program} prove "$FAULTCAST_CLAIMS"{against} -- {command or "TEST_COMMAND"}\n\n'
        "Mend or delete each that it rejects."
    )
    task = _REVIEW_CHANGE.format(base=base.commit[:12]) if base else _HUNT
    template = string.Template(Path(__file__).with_name("instructions.md").read_text("utf-8"))
    return template.substitute(
        task=task,
        patching=_IN_COPY if testing.budget and project.repository else _IN_PLACE,
        proving=proving,
        testing="\n".join(lines),
    ).rstrip()


def _intent(project: Project, base: Base) -> str:
    assert project.repository
    said = [*_request(os.environ), *branch_messages(project.repository, base.commit, project.revision)]
    text = "\n\n".join(filter(None, (part.strip() for part in said)))
    if not text:
        return "It has no commit yet, so nothing says."
    cut = text.encode("utf-8", "replace")[:_INTENT_BYTES].decode(errors="ignore")
    return _fenced(cut.splitlines()) + ("\nThe rest is left out; see `git log`." if cut != text else "")


def _request(variables: Mapping[str, str]) -> list[str]:
    """The title and description of the pull request that a pipeline runs for."""
    event = github_event(variables)
    return [
        event_field(event, "pull_request", field) or variables.get(f"CI_MERGE_REQUEST_{name}", "")
        for field, name in (("title", "TITLE"), ("body", "DESCRIPTION"))
    ]


def _entry(subject: Subject, dossiers: Dossiers) -> str:
    function = subject.function
    heading = _line(f"### {function.name}, {function.path}:{function.start_line}-{function.end_line}")
    return "\n".join([heading, *(f"- {fact}" for fact in dossiers.facts(subject))])


def _source(project: Project, subject: Subject) -> str:
    function = subject.function
    lines = _lines(project, function.path)[function.start_line - 1 : function.end_line]
    return _fenced([f"{number:>5} {line}" for number, line in enumerate(lines, function.start_line)])


def _add_diff(pages: _Pages, project: Project, base: Base, subjects: Sequence[Subject]) -> list[str]:
    """The files of the riskiest functions first, and tests last. Gives the files that are not shown whole."""
    ranks = {path: rank for rank, path in enumerate(dict.fromkeys(each.function.path for each in subjects))}
    patches = sorted(
        base.patches, key=lambda p: (not project.selection.is_product(p.path), ranks.get(p.path, len(ranks)))
    )
    pages.add("## The change\n\nThe numbers are those of the lines as they are now.")
    unshown = []
    for patch in patches:
        note = " (new)" if not patch.old_path else " (deleted)" if not patch.new_path else ""
        note = note or (f" (was {patch.old_path})" if patch.old_path != patch.new_path else "")
        lines = list(
            _diff_lines(patch, _lines(project, patch.new_path) if patch.new_path and patch.hunks else [])
        )
        shown = len(lines)
        # No one file takes more than two thirds of what is left, unless it is the last.
        keep = 0 if patch is patches[-1] else pages.room / 3
        while shown and not pages.add(f"### {_line(patch.path + note)}\n{_fenced(lines[:shown])}", keep):
            shown = shown * 3 // 4 if shown > 20 else 0
        if shown < len(lines) or not lines:
            unshown.append(patch.path)
    return unshown


def _diff_lines(patch: Patch, lines: list[str]) -> Iterator[str]:
    done = 0
    for hunk, following in zip(patch.hunks, [*patch.hunks[1:], None], strict=False):
        start, end = max(done, hunk.new_start - _CONTEXT), hunk.new_start + len(hunk.added)
        if start > done > 0:
            yield "  ..."
        done = min(end + _CONTEXT, following.new_start if following else len(lines))
        yield from (f"{at:>5}  {line}" for at, line in enumerate(lines[start : hunk.new_start], start + 1))
        yield from (f"      -{line.decode(errors='replace').rstrip()}" for line in hunk.removed)
        yield from (
            f"{at:>5} +{line}" for at, line in enumerate(lines[hunk.new_start : end], hunk.new_start + 1)
        )
        yield from (f"{at:>5}  {line}" for at, line in enumerate(lines[end:done], end + 1))


def _lines(project: Project, path: str) -> list[str]:
    try:
        return to_utf8(project.read(path) or b"").decode(errors="replace").removesuffix("\n").split("\n")
    except Unreadable:
        return []


def _listing(label: str, items: Sequence[str]) -> list[str]:
    shown = ", ".join(
        printable(item).encode("utf-8", "replace")[:80].decode(errors="ignore") for item in items[:_LISTED]
    )
    more = f", and {plural(len(items) - _LISTED, 'other')}" if len(items) > _LISTED else ""
    return [f"{label}: {shown}{more}."] if items else []


def _fenced(lines: Sequence[str]) -> str:
    text = "\n".join(_line(line.replace("\t", "    ")).rstrip() for line in lines)
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}\n{text}\n{fence}"


def _line(text: str) -> str:
    return printable(text[:_LONGEST_LINE]) + "…" * (len(text) > _LONGEST_LINE)


def _size(text: str) -> int:
    return len(text.encode("utf-8", "backslashreplace"))
