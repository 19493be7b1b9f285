"""A GitLab pipeline as GitLab reads it: with its included files, `extends` and `!reference`."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

_NOT_JOBS = frozenset(
    {"after_script", "before_script", "cache", "default", "image", "include", "services", "spec", "stages"}
    | {"variables", "workflow"}
)
_MOST_FILES = 150
_MOST_BYTES = 1_000_000
_DEEPEST = 11


class _Reference(tuple[Any, ...]):
    pass


class _Loader(yaml.SafeLoader):
    pass


def _reference(loader: _Loader, node: Any) -> _Reference:
    return _Reference(loader.construct_sequence(node))


_Loader.add_constructor("!reference", _reference)
_Loader.add_multi_constructor("!", lambda *_: None)


class Pipeline:
    def __init__(self, root: Path, text: str) -> None:
        self._root = root
        self._seen: set[Path] = set()
        self.unread: list[str] = []
        self.texts: list[str] = []
        self.keys: dict[str, Any] = {}
        self.has_own_stages = "stages" in self._merge(text)

    def _merge(self, text: str) -> dict[str, Any]:
        """A file's keys outrank those that it includes."""
        try:
            *_, document = None, *yaml.load_all(text, _Loader)
        except (yaml.YAMLError, ValueError, RecursionError):
            document = None
        own = {str(key): value for key, value in document.items()} if isinstance(document, dict) else {}
        for entry in list(self.flat(own.get("include"))):
            for path in self._included(entry):
                self.texts.append(path.read_text("utf-8-sig", "replace"))
                self._merge(self.texts[-1])
        for key, value in own.items():
            earlier = self.keys.get(key)
            self.keys[key] = (
                earlier | value if isinstance(earlier, dict) and isinstance(value, dict) else value
            )
        return own

    def _included(self, entry: Any) -> list[Path]:
        """An entry with rules or variables may or may not apply, so it counts as unread."""
        entry = entry if isinstance(entry, dict) else {"remote" if "://" in str(entry) else "local": entry}
        name = str(entry.get("local", "")).lstrip("/")
        plain = name and "rules" not in entry and "$" not in name and "inputs" not in entry
        pattern = re.sub(r"\*\*(?!/)", "**/*", re.sub(r"[][?]", r"[\g<0>]", name))
        try:
            found = sorted(self._root.glob(pattern)) if plain else []
        except ValueError:
            found = []
        readable = [
            path
            for path in found[: _MOST_FILES - len(self._seen)]
            if Path(os.path.realpath(path)).is_relative_to(self._root)
            and path.is_file()
            and os.access(path, os.R_OK)
            and path.stat().st_size <= _MOST_BYTES
        ]
        if not found or len(readable) < len(found):
            self.unread.append(str(next(iter(entry.values()), "")))
        fresh = [path for path in readable if path not in self._seen]
        self._seen.update(fresh)
        return fresh

    def flat(self, value: Any, seen: set[int] | None = None) -> Iterator[Any]:
        """The items of a list, with the lists and references in it opened."""
        seen = set() if seen is None else seen
        if not isinstance(value, list | _Reference):
            yield from [] if value is None else [value]
        elif id(value) not in seen:
            seen.add(id(value))
            for item in [self._follow(value)] if isinstance(value, _Reference) else value:
                yield from self.flat(item, seen)

    def _follow(self, reference: _Reference) -> Any:
        target: Any = self.keys
        for key in reference:
            target = target.get(str(key)) if isinstance(target, dict) else None
        return target

    def jobs(self) -> list[dict[str, Any]]:
        return [self._job(name) for name in self.keys if name not in _NOT_JOBS and not name.startswith(".")]

    def _job(self, name: str, within: tuple[str, ...] = ()) -> dict[str, Any]:
        """With what it extends."""
        own = self.keys.get(name)
        if not isinstance(own, dict) or name in within or len(within) > _DEEPEST:
            return {}
        whole: dict[str, Any] = {}
        for parent in self.flat(own.get("extends")):
            whole |= self._job(str(parent), (*within, name))
        return whole | own
