"""The file that lists a fleet's repositories."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from faultcast.code.history.git.remotes import without_credentials
from faultcast.errors import FaultcastError, LimitError
from faultcast.tables import read_text

MAX_LIST_BYTES = 5 << 20
MAX_REPOSITORIES = 20_000

_URL = re.compile(r"[A-Za-z][\w+.-]+://|[\w.-]+@[\w.-]+:")


@dataclass(frozen=True)
class Member:
    name: str
    """Safe to print and to store."""
    source: str
    """A URL as written, or an absolute path."""
    remote: bool


def read_list(path: str | os.PathLike[str]) -> list[Member]:
    """One path or URL a line; paths are relative to the list. A repository named twice counts once."""
    if os.path.isdir(path):
        raise FaultcastError(f"{path} is a folder. Give a text file with one repository path or URL a line.")
    text = read_text(Path(path), max_bytes=MAX_LIST_BYTES)
    entries = [entry for line in text.splitlines() if (entry := _entry(line))]
    if not entries:
        raise FaultcastError(f"{path} names no repository. Write one path or URL on each line.")
    if len(entries) > MAX_REPOSITORIES:
        raise LimitError(
            f"{path} names {len(entries):,} repositories; the limit is {MAX_REPOSITORIES:,}. Split it."
        )
    # A pipe has no folder of its own.
    folder = Path(path).parent if os.path.isfile(path) and not str(path).startswith("/dev/") else Path()
    members: dict[str, Member] = {}
    for entry in entries:
        if _URL.match(entry):
            name = without_credentials(entry)
            members.setdefault(name.rstrip("/").removesuffix(".git"), Member(name, entry, remote=True))
        else:
            source = os.path.realpath(folder / os.path.expanduser(_file_name(entry)))
            members.setdefault(source, Member(entry, source, remote=False))
    return list(members.values())


def _file_name(text: str) -> str:
    """Where the locale cannot spell a name, as in a bare cron job, the disk most likely has it in UTF-8."""
    try:
        os.fsencode(text)
    except UnicodeEncodeError:
        return os.fsdecode(text.encode("utf-8", "replace"))
    return text


def _entry(line: str) -> str:
    line = line.replace("\0", "").strip()
    quoted = re.match(r"""(["'])(.*?)\1\s*(#|$)""", line)
    return quoted[2] if quoted else re.split(r"(?:^|\s)#", line, maxsplit=1)[0].strip()
