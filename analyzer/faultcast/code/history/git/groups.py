"""The groups of files whose lines are followed through history."""

from typing import Literal

from faultcast.code.history.git.patches import Patch
from faultcast.code.source.languages import language_of, suffixes
from faultcast.code.source.roles import TEST_FOLDERS, VENDOR_FOLDERS, role_of

Group = Literal["product", "other", "source"]
"""Product source, all other source such as tests, or both."""


class FileGroup(dict[str, bool]):
    """Says by path whether a file is in a group."""

    def __init__(self, group: Group = "product") -> None:
        self.group = group

    def __missing__(self, path: str) -> bool:
        answer = bool(language_of(path))
        if answer and self.group != "source":
            answer = (role_of(path) == "product") == (self.group == "product")
        self[path] = answer
        return answer

    def split(self, patches: list[Patch]) -> tuple[list[Patch], list[str]]:
        """The group's patches and the other paths. A file that joins the group starts with no history."""
        own, others = [], []
        for patch in patches:
            old, new = patch.old_path, patch.new_path
            was, stays = old is not None and self[old], new is not None and self[new]
            if not (was or stays):
                others.append(patch.path)
            elif was == stays or old is None or new is None:
                own.append(patch)
            else:
                own.append(Patch(old, None, []) if was else Patch(None, new, []))
        return own, others

    def attributes(self) -> str:
        """Git attributes that spare git the diffs of most files outside the group."""
        any_case = ("".join(f"[{c.lower()}{c.upper()}]" for c in suffix[1:]) for suffix in sorted(suffixes()))
        rules = ["* -diff", *(f"*.{suffix} diff" for suffix in any_case)]
        if self.group == "product":
            rules += [f"**/{folder}/** -diff" for folder in (*TEST_FOLDERS, *VENDOR_FOLDERS)]
            rules += [f"{pattern} -diff" for pattern in ("*_test.go", "/testing/**", "/spec/**", "/t/**")]
            rules += [f"/{folder}/** -diff" for folder in ("deps", "dist", "doc", "docs")]
        return "\n".join(rules) + "\n"
