"""A copy of the work tree in which commands can run, with the folders around it that they build in.

What commands write to is copied with its times, so build caches stay warm. Installed packages are linked.
"""

import contextlib
import os
import re
import shutil
import stat
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from faultcast.code.history.git.repository import Repository
from faultcast.code.history.git.revisions import packed_refs
from faultcast.code.sandbox import venvs
from faultcast.code.sandbox.builds import CONFIGURED_MARKS
from faultcast.code.sandbox.surroundings import build_folders, neighbours, python_environments

MOST_IGNORED_BYTES = 2 << 30
_LEFT_OUT = frozenset({".git", "__pycache__", ".tox", ".nox", ".mypy_cache", ".ruff_cache"})
"""tox would install the mutated code into its environments, so it must make its own."""
_SHARED_IN_NODE_MODULES = frozenset({".pnpm", ".store", ".bun"})
_MOST_OUTSIDE_BYTES = 1 << 30
_BLOCK = 4096
_LARGEST_REWRITTEN = 4 << 20


class Copy:
    def __init__(
        self,
        root: Path,
        top: Path,
        own: Collection[str],
        linked: Collection[Path],
        command: Sequence[str],
        hidden: Collection[str],
    ) -> None:
        """`own` are the project's files, as against what git ignores. `linked` are shared, not copied.

        No link or build file brings what is `hidden` into the copy.
        """
        self._hidden = hidden
        self.root, self.top, self.place = root, top, top / "copy" / (root.name or "project")
        self.own = set(own)
        self.origins: dict[str, str] = {}
        """The original of each file that was copied unchanged."""
        self.places = {str(root): str(self.place)}
        """The copy of each folder that has one: the project, its builds and its Python environments."""
        self.shared: list[str] = []
        """Python environments in the project that the copy uses as they are."""
        self.too_large: list[str] = []
        self._linked = {str(path) for path in linked}
        self._own_folders = {str(root / path[:end]) for path in own for end in (0, *_slashes(path))}
        self._own_files = {str(root / path) for path in own}
        self._links: list[tuple[str, Path]] = []
        self._to_rewrite: list[Path] = []
        self._venvs: list[tuple[Path, Path]] = []
        self.place.parent.mkdir()
        self._copy_folder(str(root), self.place)
        for folder in (*build_folders(root, command), *python_environments(root, command)):
            self._copy_outside(folder)
        self._finish()

    def moved(self, text: str) -> str:
        """With each path into an original turned into one into its copy."""

        def move(found: re.Match[str]) -> str:
            return found[0] if text.startswith(tuple(self.shared), found.start()) else self.places[found[0]]

        names = "|".join(map(re.escape, sorted(self.places, key=len, reverse=True)))
        return re.sub(rf"(?:(?<![\w./-])|(?<=-[ILBSC]))(?:{names})(?![\w.-])", move, text)

    def _finish(self) -> None:
        """What can be written only once every copied folder is known."""
        for target, link in self._links:
            there = self.moved(target)
            os.symlink(
                os.path.relpath(there, link.parent) if there != target else target,
                link,
                os.path.isdir(target),
            )
        for original, place in self._venvs:
            venvs.mirror(original, place, self.root, self.moved)
        for file in self._to_rewrite:
            self._move_paths_in(file)
        # So that a dependency at ../library is found from the copy too.
        for neighbour in neighbours(self.root):
            with contextlib.suppress(OSError):
                if neighbour not in self.place.parents:
                    os.symlink(self.moved(str(neighbour)), self.place.parent / neighbour.name, True)

    def _copy_outside(self, folder: Path) -> None:
        real = os.path.realpath(folder)
        if (there := self.moved(real)) != real:
            self.places[str(folder)] = there
        elif self._may_copy(Path(real)):
            is_venv = venvs.is_venv(real)
            if not is_venv and (_is_environment(real) or _is_larger(real, _MOST_OUTSIDE_BYTES)):
                return
            apart = self.top / f"outside/{len(self.places)}"
            place = (self.place.parent if folder.parent == self.root.parent else apart) / folder.name
            self.places |= dict.fromkeys((str(folder), real), str(place))
            if is_venv:
                self._venvs.append((Path(real), place))
            else:
                self._copy_folder(real, place)

    def _may_copy(self, folder: Path) -> bool:
        is_kept_out = any(folder.is_relative_to(path) for path in (*self._hidden, *self._linked, "/proc"))
        return not is_kept_out and not any(
            Path(path).is_relative_to(folder) for path in (*self._hidden, str(self.top), str(self.root))
        )

    def _copy_folder(self, folder: str, place: Path, is_configured: bool = False) -> None:
        place.mkdir(parents=True)
        entries = list(os.scandir(folder))
        is_configured = is_configured or any(entry.name in CONFIGURED_MARKS for entry in entries)
        for entry in entries:
            # What the user cannot read, or has just removed, the tests cannot need.
            with contextlib.suppress(PermissionError, FileNotFoundError):
                if entry.name not in _LEFT_OUT and not self.place.is_relative_to(entry.path):
                    self._copy_entry(entry, place / entry.name, is_configured)

    def _copy_entry(self, entry: os.DirEntry[str], place: Path, is_configured: bool) -> None:
        is_own = entry.path in self._own_files or entry.path in self._own_folders
        is_ignored = not is_own and os.path.dirname(entry.path) in self._own_folders
        if entry.is_symlink():
            target = self._copy_link(entry, place)
            if (
                os.path.dirname(entry.path) in self._own_folders
                and entry.name != "node_modules"
                and entry.is_dir()
            ):
                self._copy_outside(Path(target))
        elif entry.path in self._linked:
            self._link(entry, place)
        elif entry.is_dir() and venvs.is_venv(entry.path):
            self._venvs.append((Path(entry.path), place))
        elif entry.is_dir() and _is_environment(entry.path):
            self.shared.append(entry.path)
            self._link(entry, place)
        elif entry.is_dir() and entry.name == "node_modules":
            self._link_packages(entry.path, place)
        elif is_ignored and _is_larger(entry.path, MOST_IGNORED_BYTES):
            self.too_large.append(os.path.relpath(entry.path, self.root))
        elif entry.is_dir():
            self._copy_folder(entry.path, place, is_configured)
        elif entry.is_file():
            self._copy_file(entry, place)
            may_name_root = is_configured or entry.name.startswith(".env")
            if may_name_root and not is_own and entry.stat().st_size <= _LARGEST_REWRITTEN:
                self._to_rewrite.append(place)

    def _copy_file(self, entry: os.DirEntry[str], place: Path) -> None:
        shutil.copy2(entry.path, place)
        self.origins[str(place)] = entry.path

    def _link(self, entry: os.DirEntry[str], place: Path) -> None:
        try:
            os.symlink(entry.path, place, entry.is_dir())
        except OSError:  # Windows lets few users make links.
            (shutil.copytree if entry.is_dir() else shutil.copy2)(entry.path, place)

    def _copy_link(self, entry: os.DirEntry[str], place: Path) -> str:
        """One that leads into the project, as a workspace's package does, must lead into the copy."""
        target = os.path.normpath(os.path.join(os.path.dirname(entry.path), os.readlink(entry.path)))
        target = target if Path(target).is_relative_to(self.root) else os.path.realpath(target)
        self._links.append((target, place))
        return target

    def _link_packages(self, folder: str, place: Path) -> None:
        """One by one: tools keep caches beside them, such as node_modules/.cache, which start empty."""
        place.mkdir()
        for entry in list(os.scandir(folder)):
            if entry.is_symlink():
                self._copy_link(entry, place / entry.name)
            elif entry.is_file():
                self._copy_file(entry, place / entry.name)
            elif entry.name.startswith("@") or entry.name == ".bin":
                self._link_packages(entry.path, place / entry.name)
            elif not entry.name.startswith(".") or entry.name in _SHARED_IN_NODE_MODULES:
                self._link(entry, place / entry.name)

    def _move_paths_in(self, file: Path) -> None:
        """CMake and its like write down where the project is, and would build there."""
        content = file.read_bytes()
        if b"\0" not in content and (moved := os.fsencode(self.moved(os.fsdecode(content)))) != content:
            file.unlink()
            file.write_bytes(moved)
            shutil.copystat(self.origins.pop(str(file)), file)

    def add_repository(self, repository: Repository, revision: str | None) -> None:
        """Builds ask git for the version. This one has its own index and names, and borrows the objects."""
        git = self.place / ".git"
        (git / "objects/info").mkdir(parents=True)
        (git / "refs").mkdir()
        (git / "objects/info/alternates").write_bytes(os.fsencode(repository.common_dir / "objects") + b"\n")
        (git / "HEAD").write_text(f"{revision or 'ref: refs/heads/main'}\n")
        (git / "config").write_text(
            f"[core]\nrepositoryformatversion = 1\n[extensions]\nobjectformat = {repository.hash_name}\n"
            if repository.hash_name != "sha1"
            else "[core]\nrepositoryformatversion = 0\n"
        )
        (git / "packed-refs").write_bytes(packed_refs(repository))
        for file in (repository.git_dir / "index", repository.common_dir / "shallow"):
            if file.is_file():
                shutil.copyfile(file, git / file.name)


def _slashes(path: str) -> Iterator[int]:
    return (found.start() for found in re.finditer("/", path))


def _is_environment(folder: str) -> bool:
    return any(os.path.exists(os.path.join(folder, mark)) for mark in ("pyvenv.cfg", "conda-meta"))


def _is_larger(top: str, limit: int) -> bool:
    pending, size = [top], 0
    while pending and size <= limit:
        with contextlib.suppress(OSError):
            status = os.lstat(path := pending.pop())
            size += max(status.st_size, _BLOCK)
            if stat.S_ISDIR(status.st_mode):
                pending += (entry.path for entry in os.scandir(path) if entry.name != ".git")
    return size > limit
