"""Searching a commit's files without reading them ourselves."""

from collections import defaultdict
from collections.abc import Sequence

from faultcast.code.history.git.repository import GitError, GitKilled, Repository, decode_path

_NO_MATCH = 1


def search(repository: Repository, commit: str, pattern: str, globs: Sequence[str]) -> dict[str, set[str]]:
    """By path, the whole words that match. `pattern` is an extended regular expression."""
    settings = ("-c", "grep.lineNumber=false", "-c", "grep.column=false", "-c", "submodule.recurse=false")
    options = ("-z", "-o", "-w", "-a", "-E", "--no-color", "--full-name", "--no-textconv", "-f", "-")
    process = repository.start(
        *settings, "grep", *options, commit, "--", *globs, variables={"GIT_LITERAL_PATHSPECS": "0"}
    )
    output, complaint = process.communicate(pattern.encode(errors="replace"))
    if process.returncode < 0:
        raise GitKilled()
    if process.returncode > _NO_MATCH or b"unable to read" in complaint:
        raise GitError("git cannot search the files, as in a partial clone")
    found, place = defaultdict(set), len(commit) + 1
    while (end := output.find(b"\0", place)) >= 0:
        stop = output.index(b"\n", end)
        found[decode_path(output[place:end])].add(output[end + 1 : stop].decode(errors="replace"))
        place = stop + len(commit) + 2
    return dict(found)
