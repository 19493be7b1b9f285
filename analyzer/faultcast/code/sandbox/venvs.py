"""A Python virtual environment of the copy's own, which borrows the original's packages.

So an editable install leads to the copy however Python is started, and the project can be installed again.
"""

import contextlib
import csv
import glob
import os
import shutil
from collections.abc import Callable, Iterator
from pathlib import Path

_LARGEST_SCRIPT = 1 << 20


def is_venv(folder: str | Path) -> bool:
    """Not on Windows, whose programs have the environment's path compiled in."""
    return os.path.isfile(os.path.join(folder, "pyvenv.cfg")) and os.path.isdir(os.path.join(folder, "bin"))


def mirror(original: Path, place: Path, project: Path, moved: Callable[[str], str]) -> None:
    """`moved` turns the paths in a text into the copy's."""
    libraries = [Path(found) for found in glob.glob("lib*/*/site-packages", root_dir=original)]
    opened = {Path("bin"), *libraries, *(parent for library in libraries for parent in library.parents)}
    own = {library / name for library in libraries for name in _installed_from(project, original / library)}

    def fill(folder: Path) -> None:
        (place / folder).mkdir(parents=True)
        for path in (folder / name for name in os.listdir(original / folder)):
            source, target = original / path, place / path
            if source.is_symlink():
                link = os.readlink(source)
                inside = Path(os.path.normpath(source.parent / link)).is_relative_to(original)
                os.symlink(moved(link) if inside else os.path.join(source.parent, link), target)
            elif source.is_dir() and path in opened:
                fill(path)
            elif source.is_dir() and path in own:
                shutil.copytree(source, target, symlinks=True, ignore=shutil.ignore_patterns("__pycache__"))
            elif source.is_file() and (path in own or _may_name_paths(path, source)):
                content = source.read_bytes()
                target.write_bytes(content if b"\0" in content else os.fsencode(moved(os.fsdecode(content))))
                shutil.copystat(source, target)
            elif path.name != "__pycache__":
                os.symlink(source, target)

    fill(Path())


def _may_name_paths(path: Path, source: Path) -> bool:
    if len(path.parts) == 1 or path.parent.name == "bin":
        return path.name.startswith("python") or source.stat().st_size <= _LARGEST_SCRIPT
    return path.suffix in (".pth", ".egg-link") or "editable" in path.name


def _installed_from(project: Path, library: Path) -> Iterator[str]:
    """The top-level files and folders of each package that was built from the project's folder."""
    for origin in library.glob("*.dist-info/direct_url.json"):
        with contextlib.suppress(OSError, ValueError, csv.Error):
            if any(f"{project.as_uri()}{end}" in origin.read_text() for end in '"/'):
                rows = csv.reader(origin.with_name("RECORD").read_text().splitlines())
                yield from {row[0].partition("/")[0] for row in rows if row}
