"""A call, import or override that fitted before the change, and no longer does."""

import re

from faultcast.code.hints.change import Change
from faultcast.code.hints.kind import Kind
from faultcast.code.history.git.patches import Patch
from faultcast.code.results.check import Hint
from faultcast.code.source.decoding import Unreadable, to_utf8
from faultcast.code.source.languages import is_notebook, knowledge_of, language_of


def find(change: Change) -> list[Hint]:
    patches = [patch for patch in change.patches if _may_break(change, patch)]
    if not patches:
        return []
    from faultcast.code.hints.breaks.finding import find_breaks

    return find_breaks(change, patches)


def _may_break(change: Change, patch: Patch) -> bool:
    """Most changes keep the head of every definition, and then nothing is parsed or searched."""
    path = patch.old_path or ""
    module = None if is_notebook(path) else knowledge_of(language_of(path) or "", "heads")
    if module is None or patch.new_path != path:
        return module is not None
    try:
        old = re.findall(module.HEADS, to_utf8(change.read("before", path) or b""))
        new = iter(re.findall(module.HEADS, to_utf8(change.read("after", path) or b"")))
    except Unreadable:
        return False
    return not all(head in new for head in old)


KIND = Kind(
    "A call no longer fits",
    "A call, import or override fitted before and no longer does, or a library drops a public name.",
    "Bring it up to date, or keep the old name and signature working.",
    find,
)
