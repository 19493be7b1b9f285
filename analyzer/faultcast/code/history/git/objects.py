"""Listing and reading files as git holds them: in a commit, in the index, in the work tree."""

import contextlib
import hashlib
import subprocess
from collections.abc import Sequence
from pathlib import Path

from faultcast.code.history.git.repository import GitKilled, Repository, decode_path

FILE_MODE = b"100"  # Not a link (120000) and not a submodule (160000).


def blob_id(content: bytes, hash_name: str = "sha1") -> str:
    hasher = hashlib.new(hash_name, b"blob %d\0" % len(content), usedforsecurity=False)
    hasher.update(content)
    return hasher.hexdigest()


def files_at(repository: Repository, commit: str, paths: Sequence[str] = ()) -> dict[str, str]:
    """Path to blob id for the regular files of a commit."""
    listing = repository.run("ls-tree", "-r", "-z", "--full-tree", commit, "--", *paths)
    entries = (entry.split(b"\t", 1) for entry in listing.split(b"\0") if entry.startswith(FILE_MODE))
    return {decode_path(path): details.split()[2].decode() for details, path in entries}


def work_tree_paths(repository: Repository) -> list[str]:
    """Tracked files, and untracked ones that are not ignored."""
    listing = repository.run("ls-files", "-z", "--cached", "--others", "--exclude-standard")
    return sorted({decode_path(path) for path in listing.split(b"\0") if path and not path.endswith(b"/")})


def outside_sparse_checkout(repository: Repository) -> dict[str, str]:
    """Path to blob id for the files that the index holds and a sparse checkout leaves off the disk."""
    if not (repository.git_dir / "info" / "sparse-checkout").exists():
        return {}
    listing = repository.run("ls-files", "-z", "-t", "--stage")
    entries = (entry.split(b"\t", 1) for entry in listing.split(b"\0") if entry.startswith(b"S " + FILE_MODE))
    return {decode_path(path): details.split()[2].decode() for details, path in entries}


def is_ignored(repository: Repository, path: Path) -> bool:
    """Also of a file that has never been saved."""
    if path == repository.work_tree:
        return False
    # check-ignore refuses literal pathspecs, which are our default.
    process = repository.start(
        "check-ignore", "-q", "--", str(path), variables={"GIT_LITERAL_PATHSPECS": "0"}
    )
    process.communicate()
    return process.returncode == 0


class Blobs:
    """Reads blobs through one git process, started when first needed."""

    def __init__(self, repository: Repository) -> None:
        self._repository = repository
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> "Blobs":
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    def read(self, name: str) -> bytes:
        """The content of a blob, given its id or `commit:path`. Raises OSError where the clone lacks it."""
        process = self._process = self._process or self._repository.start("cat-file", "--batch")
        assert process.stdin and process.stdout
        with contextlib.suppress(OSError):
            process.stdin.write(name.encode() + b"\n")
            process.stdin.flush()
        line = process.stdout.readline()
        missing = line.endswith(b"\n") and len(line.split()) != 3
        if line.endswith(b"\n") and not missing:
            content = process.stdout.read(int(line.split()[2]))
            if process.stdout.read(1):
                return content
        if missing and ":" in name:
            raise OSError("the commit has no such file")
        killed = not missing and process.wait() < 0
        self.close()  # Some gits exit at a missing object.
        raise GitKilled() if killed else OSError("its content is missing from this clone")

    def holds(self, name: str) -> bool:
        try:
            self.read(name)
        except OSError:
            return False
        return True

    def close(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            # Killed, since a forked worker may hold its input open.
            process.kill()
            with contextlib.suppress(OSError), process:
                pass


def list_refs(repository: Repository) -> str:
    fields = "--format=%(HEAD)%(objectname) %(refname)"
    listing = repository.run("for-each-ref", "--sort=-committerdate", fields, "refs/heads", "refs/remotes")
    return decode_path(listing)
