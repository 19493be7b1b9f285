"""Settings in a folder below the root. They apply to that folder, over those of the folders above."""

import posixpath
import re
from collections.abc import Callable, Mapping
from typing import Any

from msgspec.structs import replace

from faultcast.code.source.roles import role_of
from faultcast.settings import Settings, SettingsFile, find_settings

_FOR_EACH_FILE = frozenset(
    {"version", "exclude", "include", "threshold"}
    | {f"check.{key}" for key in ("margin", "max_complexity", "max_risk")}
    | {f"check.{key}" for key in ("warn_only", "fail_on_skipped", "fail_on", "enable", "disable")}
)
"""Any other key concerns a scan or a change as a whole."""


class Subprojects:
    """A folder's file is read when a path in it is first asked about."""

    def __init__(self, root: Settings, read: Callable[[str], bytes | None], scope: str = "") -> None:
        self._read, self.scope = read, scope
        self.root = root
        """As written, whatever the command line says."""
        self._settings = {"": root}
        self._limits: Mapping[str, Any] = {}
        self._found: dict[str, SettingsFile] = {}

    @property
    def of_scope(self) -> Settings:
        return self.of_folder(self.scope)

    def of_file(self, path: str) -> Settings:
        return self.of_folder(posixpath.dirname(path))

    def of_folder(self, folder: str) -> Settings:
        if folder not in self._settings:
            settings = self.of_file(folder)
            # A test's fixtures or a vendored project may hold any file, and it is not ours to obey.
            is_ours = self._leads_to_scope(folder) or role_of(f"{folder}/x") == "product"
            if is_ours and (own := find_settings(self._read, folder)):
                self._found[folder] = own
                settings = self._limited(_overlaid(settings, own, folder))
            self._settings[folder] = settings
        return self._settings[folder]

    def override_limits(self, limits: Mapping[str, Any]) -> None:
        """Options on the command line outrank the `check` table of every file."""
        self._limits = limits
        self._settings = {folder: self._limited(settings) for folder, settings in self._settings.items()}

    def written(self) -> list[tuple[str, Settings, list[str]]]:
        """What the files met so far say, for a cache's key."""
        return [(file.path, file.settings, sorted(file.keys)) for _, file in sorted(self._found.items())]

    def notices(self) -> list[str]:
        """Of the keys that had no effect, in the files met so far under the scope."""
        notices = []
        for folder, file in sorted(self._found.items()):
            is_below = not self.scope or folder.startswith(f"{self.scope}/")
            if is_below and (keys := sorted(file.keys - _FOR_EACH_FILE)):
                notices.append(
                    f"{file.path}: {', '.join(keys)} cannot differ between folders of one run. "
                    "A scan of that folder alone uses its own; a check uses the root's."
                )
        return notices

    def _leads_to_scope(self, folder: str) -> bool:
        return f"{self.scope}/".startswith(f"{folder}/")

    def _limited(self, settings: Settings) -> Settings:
        return replace(settings, check=replace(settings.check, **self._limits))


def _overlaid(above: Settings, file: SettingsFile, folder: str) -> Settings:
    own = _from_root(file.settings, folder)
    values = {key: getattr(own, key) for key in file.keys if "." not in key}
    limits = {key[6:]: getattr(own.check, key[6:]) for key in file.keys if key.startswith("check.")}
    patterns = {"exclude": (*above.exclude, *own.exclude), "include": (*above.include, *own.include)}
    return replace(above, **values | patterns, check=replace(above.check, **limits))


def _from_root(own: Settings, folder: str) -> Settings:
    """Its paths start at its own folder; ours start at the root."""

    def joined(path: str) -> str:
        return posixpath.normpath(posixpath.join(folder, path))

    return replace(
        own,
        exclude=tuple(_pattern(pattern, folder) for pattern in own.exclude if pattern.strip()),
        include=tuple(_pattern(pattern, folder) for pattern in own.include if pattern.strip()),
        entries=tuple(map(joined, own.entries)),
        coverage=tuple(map(joined, [own.coverage] if isinstance(own.coverage, str) else own.coverage)),
        fix_issues=own.fix_issues and joined(own.fix_issues),
        model=joined(own.model) if own.model and _is_file(own.model) else own.model,
    )


def _is_file(model: str) -> bool:
    from faultcast_models import builtin_names  # It loads NumPy, which a hook wants to do later.

    return model not in builtin_names()


def _pattern(pattern: str, folder: str) -> str:
    """As git reads a .gitignore in that folder."""
    plain, escaped = pattern.removeprefix("!"), re.sub(r"[*?\[\\]", r"\\\g<0>", folder)
    depth = "" if "/" in plain.rstrip("/") else "**/"
    return f"{'!' * pattern.startswith('!')}/{escaped}/{depth}{plain.lstrip('/')}"
