"""What a check says about itself: what it left out, and which of its own rules the change edits."""

import contextlib

from faultcast.code.check.comparison import Comparison
from faultcast.code.check.sides import Sides
from faultcast.code.history.git.staging import has_uncommitted_edits
from faultcast.errors import FaultcastError
from faultcast.settings import load_settings


def opening_notices(sides: Sides, comparison: Comparison, *, own_branch: bool) -> list[str]:
    notices = [comparison.notice] if comparison.notice else []
    if sides.fetched:
        notices.append("This partial clone lacked versions of the changed files, so git downloaded them.")
    if own_branch and comparison.head and has_uncommitted_edits(sides.repository):
        notices.append("Edits that are not committed were left out. Add --work-tree to include them.")
    if comparison.head and (edited := _edited_rules(sides)):
        notices.append(f"This change edits the check's own rules: {', '.join(edited)}.")
    return notices


def _edited_rules(sides: Sides) -> list[str]:
    """A branch is checked under its own settings, so its reviewers must hear when it changes them."""
    baseline = sides.project.settings.check.baseline
    return [path for path in sorted(sides.touched) if path == baseline or _changes_settings(sides, path)]


def _changes_settings(sides: Sides, path: str) -> bool:
    name = path.rpartition("/")[2]
    if name != "pyproject.toml":
        return name == "faultcast.toml"
    versions = sides.read_blob(sides.base_listing.get(path)), sides.read_changed(path)
    with contextlib.suppress(FaultcastError):
        before, after = (load_settings({name: content}.get) for content in versions)
        return before != after
    return True
