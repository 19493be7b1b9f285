"""What a project's pages said of the edited names before the change."""

import re
from collections.abc import Sequence

from faultcast.code.hints.breaks.edits import Edit
from faultcast.code.hints.breaks.sources import Sources
from faultcast.code.history.git.searching import search

_MANUALS = ("*.md", "*.rst", "*.mdx")
_ENTRY = r"(from [A-Za-z_.]+ import|[a-z]*(class|function|exception|data)::) ([A-Za-z_]+[.])*"
_BEFORE_MODULE = r"([A-Za-z_]+[.]|from |module:: )+"
_LOG = re.compile(r"(?i)change|history|news|release")


class Manual:
    def __init__(self, sources: Sources, edits: Sequence[Edit]) -> None:
        change, self._language = sources.change, sources.language
        names = {name for edit in edits for name in _names(edit) if re.fullmatch(r"\w+", name)}
        modules = {self._language.module_name(edit.old.path) for edit in edits}
        repository, found = change.project.repository, {}
        if repository and change.base and names:
            pattern = rf"({_ENTRY})?({'|'.join(sorted(names))})(\.new)?"
            pattern += "".join(f"|{_BEFORE_MODULE}{each}" for each in sorted(modules) if each.isidentifier())
            found = search(repository, change.base, pattern, _MANUALS)
        self._pages = [own for path, own in found.items() if not _LOG.search(path)]
        self._anywhere = {_name_in(text) for own in found.values() for text in own}
        self._current = {_name_in(text) for own in self._pages for text in own}

    def mentions(self, edit: Edit) -> bool:
        return self._anywhere.issuperset(_names(edit))

    def names_its_class(self, edit: Edit) -> bool:
        """Or itself, if it is in none. Changelogs also name what is internal."""
        return _names(edit)[0] in self._current

    def documents(self, edit: Edit) -> bool:
        """With an entry or an example of its own, on a page about its module: a name may be another's too."""
        names, module = _names(edit), re.escape(self._language.module_name(edit.old.path))
        entries = (
            (text, page) for page in self._pages for text in page if _name_in(text) == names[0] != text
        )
        return self._current.issuperset(names) and any(
            self._language.declares
            or re.search(rf"[ .]{module}\b", text if "import " in text else " ".join(page))
            for text, page in entries
        )


def _names(edit: Edit) -> list[str]:
    names = (each.name for each in (*edit.owners[-1:], edit.old))
    return [name for name in names if name not in ("__init__", "__construct", "initialize")] or [
        edit.old.name
    ]


def _name_in(text: str) -> str:
    return re.split(r"[ .]", text.removesuffix(".new"))[-1]
