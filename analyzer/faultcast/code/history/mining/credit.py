"""Which commits of a merged branch wrote each line that the merge brought."""

from collections.abc import Sequence

from faultcast.code.history.git.patches import Patch
from faultcast.code.history.mining.lines import keys_of, only_reformats

Authors = tuple[int, ...]
"""Commits, by number. Empty for a line that was only reformatted."""

_TELLING_LENGTH = 4
_SMALL_HUNK = 8
_MOST_COMMITS = 12


class Credit:
    """Gives every line to the same commits."""

    def __init__(self, commits: Authors) -> None:
        self.commits = self.for_spacing = commits

    def split(self, path: str, keys: list[bytes], removed: bool) -> Sequence[tuple[int, Authors]]:
        """Cut lines into stretches: (how many lines, whose they are)."""
        return ((len(keys), self.commits),)


class BranchCredit(Credit):
    """Matches lines by content against the diffs of the branch's commits.

    A line that none of them shows, such as a resolved conflict, goes to the merge.
    """

    def __init__(self, merge: int) -> None:
        super().__init__((merge,))
        self.for_spacing = ()  # Lines are matched without their spacing.
        self._files: dict[str, tuple[dict[bytes, Authors], dict[bytes, Authors]]] = {}

    def learn(self, commit: int, patches: list[Patch]) -> None:
        """Take in one commit; call oldest first."""
        for patch in patches:
            book = self._files.setdefault(patch.old_path or patch.path, ({}, {}))
            self._files[patch.path] = book
            written, erased = book
            for hunk in patch.hunks:
                removed, added = keys_of(hunk.removed), keys_of(hunk.added)
                own: Authors = () if only_reformats(removed, added) else (commit,)
                earlier: Authors = ()
                if len(removed) <= _SMALL_HUNK or not own:
                    telling = (key for key in removed if len(key) >= _TELLING_LENGTH)
                    earlier = tuple(sorted({c for key in telling for c in written.get(key, ())}))
                erased.update(dict.fromkeys(removed, own))
                written.update(dict.fromkeys(added, (earlier + own)[-_MOST_COMMITS:]))

    def find_under_prefix(self, paths: list[str]) -> None:
        """`git subtree pull` merges commits that know the files without their folder. Call it last."""
        if any(path in self._files for path in paths):
            return
        for path in paths:
            tails = (path[place + 1 :] for place, letter in enumerate(path) if letter == "/")
            if known := next((tail for tail in tails if tail in self._files), None):
                self._files[path] = self._files[known]

    def split(self, path: str, keys: list[bytes], removed: bool) -> Sequence[tuple[int, Authors]]:
        book = self._files.get(path, ({}, {}))[removed]
        found = [book.get(key) if len(key) >= _TELLING_LENGTH else None for key in keys]
        current = next((commits for commits in found if commits is not None), None)
        if current is None:
            current = book.get(max(keys, key=len), self.commits)
        stretches, length = [], 0
        for commits in found:
            if commits is not None and commits != current:
                stretches.append((length, current))
                current, length = commits, 0
            length += 1
        return [*stretches, (length, current)]
