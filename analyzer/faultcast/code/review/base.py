"""What turns the work tree into the base that it is compared with."""

import os
from pathlib import Path

from faultcast.code.history.git.diffs import work_tree_diff
from faultcast.code.history.git.patches import Patch
from faultcast.code.project.files import Project
from faultcast.code.project.selection import within
from faultcast.errors import FaultcastError


class Base:
    def __init__(self, project: Project, commit: str, claims: Path | None = None) -> None:
        """A folder of `claims` inside the project is no part of the change."""
        assert project.repository
        self.commit, self._project = commit, project
        apart = inner_folder(project, claims)
        self.patches: list[Patch] = [
            patch
            for patch in work_tree_diff(project.repository, commit)
            if not (apart and within(patch.path, apart))
        ]

    def files(self) -> dict[str, bytes | None]:
        """Each file that differs, as the base has it. None where it has none."""
        root = self._project.root
        new = (patch.new_path for patch in self.patches if patch.new_path)
        files: dict[str, bytes | None] = dict.fromkeys(new)
        files |= {patch.old_path: self.read(patch.old_path) for patch in self.patches if patch.old_path}
        return {
            path: content
            for path, content in files.items()
            if os.path.realpath(root / path) == str(root / path) and not (root / path).is_dir()
        }

    def read(self, path: str) -> bytes:
        assert self._project.blobs
        try:
            return self._project.blobs.read(f"{self.commit}:{path}")
        except OSError as error:
            raise FaultcastError(f"Cannot read {path} at the base: {error}. Use a full clone.") from error

    def earlier_path(self, path: str) -> str | None:
        """None for a file that the change added."""
        return next((patch.old_path for patch in self.patches if patch.new_path == path), path)


def inner_folder(project: Project, folder: Path | None) -> str | None:
    inside = folder is not None and project.root in folder.parents
    return folder.relative_to(project.root).as_posix() if folder and inside else None
