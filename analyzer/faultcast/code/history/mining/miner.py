"""One pass over git's diffs, giving what each step did to one group of files. No setting plays a part."""

import contextlib
from collections.abc import Generator, Iterator, Sequence

import msgspec

from faultcast.code.history.git.groups import FileGroup
from faultcast.code.history.git.patches import Patch
from faultcast.code.history.git.repository import Repository, decode_path
from faultcast.code.history.git.stream import read_diffs
from faultcast.code.history.mining.commits import Commit, MainLineStep, list_steps
from faultcast.code.history.mining.credit import BranchCredit, Credit
from faultcast.code.history.mining.edits import Script, build_script, pieces_of


class Extent(msgspec.Struct, gc=False, array_like=True):
    """What one commit changed."""

    files: list[tuple[str, int, int]]
    """The group's, each with its lines added and removed."""
    others: list[str]


class Extents(msgspec.Struct, gc=False, array_like=True):
    """The beginning of `Edits`, which can be read without the rest."""

    extents: list[Extent]
    """For each of the step's commits."""
    complete: bool
    """False if the clone lacked a file of the group."""


class Edits(Extents, gc=False, array_like=True):
    scripts: list[Script]
    """They number the step's commits from 0."""


Mined = tuple[list[str], Edits]
"""With the step's paths."""


def mine(
    repository: Repository, steps: Sequence[MainLineStep], followed: FileGroup, prefix: str = ""
) -> Generator[Mined]:
    """`prefix` is the folder under which the steps' files arrived later."""
    prefixes = [_subtree_prefix(repository, step) for step in steps]
    pairs = [
        commit.with_parent
        for step, subtree in zip(steps, prefixes, strict=True)
        for commit in (*([] if subtree else _needing_own_diff(step)), step.commit)
    ]
    with contextlib.closing(
        read_diffs(repository, pairs, FileGroup("source") if prefix else followed)
    ) as read:
        diffs = (_under(prefix, diff) for diff in read) if prefix else read
        for step, subtree in zip(steps, prefixes, strict=True):
            if subtree:
                yield _mine_subtree(repository, step, next(diffs), followed, prefix + subtree)
            else:
                yield _mine_step(step, diffs, followed)
        next(diffs, None)  # Read to the end, so that a failure of git is raised.


def _needing_own_diff(step: MainLineStep) -> list[Commit]:
    """The diff of a one-commit branch is the merge's."""
    return step.merged if len(step.merged) > 1 else []


def _mine_step(step: MainLineStep, diffs: Iterator[list[Patch]], followed: FileGroup) -> Mined:
    extents, complete = [], True
    branch = BranchCredit(len(step.merged))
    for number, _ in enumerate(_needing_own_diff(step)):
        patches, others = followed.split(next(diffs))
        extents.append(_extent(patches, others))
        branch.learn(number, patches)
        complete &= _is_complete(patches)
    diff = next(diffs)
    patches, others = followed.split(diff)
    if extents:
        branch.find_under_prefix([patch.path for patch in patches])
    script = build_script(patches, branch if extents else Credit((0,)))
    extents += [_extent(patches, others)] * (len(step.merged) + 1 - len(extents))
    return _paths(diff), Edits(extents, complete and _is_complete(patches), [script])


def _extent(patches: list[Patch], others: list[str]) -> Extent:
    files = [
        (patch.path, sum([len(h.added) for h in patch.hunks]), sum([len(h.removed) for h in patch.hunks]))
        for patch in patches
    ]
    return Extent(files, others)


def _is_complete(patches: list[Patch]) -> bool:
    return not any(patch.lost for patch in patches)


def _paths(diff: list[Patch]) -> list[str]:
    return sorted({path for patch in diff for path in (patch.old_path, patch.new_path) if path})


def _subtree_prefix(repository: Repository, step: MainLineStep) -> str:
    """The new folder in which a merge put a whole other project, as `git subtree add` does; else empty."""
    parents = step.commit.parents
    if len(parents) != 2 or len(step.merged) < 2 or all(commit.parents for commit in step.merged):
        return ""
    tree = repository.run("rev-parse", f"{parents[1]}^{{tree}}").strip()
    fields = repository.run("diff-tree", "-r", "-t", "-z", parents[0], step.commit.id, "--").split(b"\0")
    for details, path in zip(fields[::2], fields[1::2], strict=False):
        if details.endswith(tree + b" A"):
            return decode_path(path) + "/"
    return ""


def _under(prefix: str, diff: list[Patch]) -> list[Patch]:
    for patch in diff:
        patch.old_path = patch.old_path and prefix + patch.old_path
        patch.new_path = patch.new_path and prefix + patch.new_path
    return diff


def _mine_subtree(
    repository: Repository, step: MainLineStep, diff: list[Patch], followed: FileGroup, prefix: str
) -> Mined:
    """The other project's own steps are replayed under the prefix, in place of the files' arrival."""
    own = len(step.merged)
    numbers = {commit.id: number for number, commit in enumerate(step.merged)}
    patches, others = followed.split(diff)
    edits = Edits([*[Extent([], [])] * own, _extent(patches, others)], True, [])
    steps = list_steps(repository, step.commit.parents[1])
    for inner, (_, found) in zip(steps, mine(repository, steps, followed, prefix), strict=True):
        renumbered = [numbers.get(commit.id, own) for commit in inner.commits]
        for number, extent in zip(renumbered, found.extents, strict=True):
            if number != own:
                edits.extents[number] = extent
        for script in found.scripts:
            for piece in pieces_of(script):
                piece.commits = tuple(renumbered[number] for number in piece.commits)
        edits.scripts += found.scripts
        edits.complete &= found.complete
    outside = [
        Patch(patch.old_path, None, []) if patch.path.startswith(prefix) else patch
        for patch in patches
        if patch.old_path or not patch.path.startswith(prefix)
    ]
    edits.scripts.append(build_script(outside, Credit((own,))))
    return _paths(diff), edits
