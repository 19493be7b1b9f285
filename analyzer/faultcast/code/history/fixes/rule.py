"""Which commits are bug fixes: by their wording, by the user's settings, and by the team's tracker."""

import re
from collections.abc import Iterable, Sequence

import msgspec

from faultcast.code.history.fixes.wording import Purpose, headline, named_causes, purpose_of
from faultcast.output.terminal import first_few

__all__ = ["SWEEPING_FILES", "SWEEPING_LINES", "FixRule", "Purpose", "headline", "named_causes"]

SWEEPING_FILES = 12
"""A commit that changes more product files is mechanical, whatever it calls itself."""
SWEEPING_LINES = 1000

# `other/project#12` is another tracker's, and GitLab names the branch for an issue `12-its-title`.
_MENTION = (
    r"(?:(?<![\w/&])#|\bgh-|/issues/|/work_items/|\bissue |^merge branch ')(\d+)\b"
    r"|(?<![a-z0-9])([a-z][a-z0-9_]*-\d+)(?![a-z0-9])"
)


class FixRule(msgspec.Struct, frozen=True):
    pattern: str | None = None
    """The user's own regular expression, searched in the whole message in place of the built-in rule."""
    commits: tuple[str, ...] = ()
    """Ids, or their beginnings, of the commits that are fixes. Alone, it replaces the built-in rule too."""
    bugs: str = ""
    """The tracker's bugs, each between spaces, such as ` 41 shop-12 `. They add to the other ways."""
    notice: str = ""
    """What of the tracker's export was left out."""

    @property
    def built_in(self) -> bool:
        return self.pattern is None and not self.commits

    def purpose(
        self, commit_id: str, message: str, other_paths: Sequence[str], lines: int | None = None
    ) -> Purpose:
        """`other_paths` are the changed files that are no product code; `lines` counts in the rest."""
        if self.bugs and any(f" {name} " in self.bugs for name in mentions(message)):
            return "fix"
        found = purpose_of(message, other_paths, lines)
        if self.built_in:
            return found
        if commit_id.startswith(self.commits) or (self.pattern and re.search(self.pattern, message, re.M)):
            return "fix"
        return "correction" if found == "fix" else found

    def notices(self, commit_ids: Iterable[str]) -> list[str]:
        """What the user should know of these settings, given the ids of a whole history."""
        notices, unknown = [self.notice] if self.notice else [], self.commits
        for commit_id in commit_ids if unknown else ():
            if commit_id.startswith(unknown):
                unknown = tuple(name for name in unknown if not commit_id.startswith(name))
        if unknown:
            notices.append(
                f"fix_commits lists {first_few(unknown, 10)}, which this history does not hold. "
                "A rebase or a squash gives a commit a new id."
            )
        return notices


def mentions(message: str) -> list[str]:
    """The issues that a message names: numbers, and keys in lower case."""
    return [number or key for number, key in re.findall(_MENTION, message.lower())]
