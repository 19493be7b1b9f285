"""Reading claims. A model or a stranger wrote them, so nothing in one is believed."""

import codecs
import os
import re
import stat
from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import msgspec

from faultcast.code.results.review import Rejection
from faultcast.errors import FaultcastError, LimitError
from faultcast.tables.text import decode_text

CLAIM_VERSION = 1
CLAIM_FILE, FIX_FILE = "claim.json", "fix.patch"
FOLDER_PLACEHOLDER = "{claim}"
MOST_CLAIMS, MOST_FILES, MOST_BYTES = 100, 50, 1_000_000
_LONGEST_TITLE, _LONGEST_EXPECTED, _LONGEST_COMMAND = 300, 4_000, 20_000
_LEAVINGS = frozenset({"__pycache__", ".pytest_cache", ".DS_Store"})


class Rejected(Exception):
    """A claim did not hold. The message says how."""

    def __init__(self, reason: Rejection, detail: str, output: str = "") -> None:
        super().__init__(detail)
        self.reason, self.output = reason, output


class Statement(msgspec.Struct, frozen=True):
    """What claim.json says."""

    path: str
    line: int
    title: str
    command: list[str]
    expected: str = ""
    files: dict[str, str] = {}
    version: int = CLAIM_VERSION


class Claim(NamedTuple):
    name: str
    statement: Statement
    witness: Mapping[str, bytes]
    """The files of its folder but for the statement and the fix."""
    fix: bytes | None

    @property
    def added_files(self) -> dict[str, bytes]:
        return {place: self.witness[name] for name, place in self.statement.files.items()}


class Unreadable(NamedTuple):
    name: str
    detail: str


class _Versioned(msgspec.Struct):
    version: int = CLAIM_VERSION


def read_claims(folder: Path) -> list[Claim | Unreadable]:
    """`folder` holds one folder for each claim, or is itself a claim's."""
    try:
        entries = sorted(entry for entry in folder.iterdir() if entry.name not in _LEAVINGS)
    except OSError as error:
        raise FaultcastError(
            f"Cannot read the claims in {folder}: {error.strerror}. Name a folder with one folder a claim."
        ) from error
    if os.path.isfile(folder / CLAIM_FILE) and not any(
        os.path.lexists(each / CLAIM_FILE) for each in entries
    ):
        return [_read_or_explain(folder.resolve())]
    entries = [entry for entry in entries if _is_meant_as_claim(entry)]
    if len(entries) > MOST_CLAIMS:
        raise LimitError(
            f"{folder} holds {len(entries):,} claims, and the limit is {MOST_CLAIMS}. Prove them in parts."
        )
    return [_read_or_explain(entry) for entry in entries]


def write_claim(folder: Path, claim: Claim) -> None:
    statement = msgspec.json.format(msgspec.json.encode(claim.statement), indent=1) + b"\n"
    write_files(
        folder, {**claim.witness, CLAIM_FILE: statement, **({FIX_FILE: claim.fix} if claim.fix else {})}
    )


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
        if content.startswith(b"#!"):
            (folder / name).chmod(0o755)


def inner_path(written: str, what: str) -> str:
    """A path that stays below the folder that it starts from, on any system."""
    parts = [part for part in re.split(r"[/\\]", written) if part not in ("", ".")]
    if not parts or ".." in parts or re.match(r"[/\\]|[A-Za-z]:", written):
        raise Rejected("invalid", f"{what} must be a relative path with no `..`, and is {written[:200]!r}.")
    if not written.isprintable() or len(written) > 1000 or any(len(part.encode()) > 255 for part in parts):
        raise Rejected("invalid", f"{what} is too long or holds a control character.")
    if any(part.lower().rstrip(". ") in (".git", "git~1") for part in parts):
        raise Rejected("invalid", f"{what} lies in git's own folder.")
    return "/".join(parts)


def _is_meant_as_claim(entry: Path) -> bool:
    """A stray JSON file is a claim in the wrong place. Notes, and a folder such as `.git`, are not."""
    if entry.name.startswith("."):
        return os.path.lexists(entry / CLAIM_FILE)
    return entry.is_symlink() or entry.is_dir() or entry.suffix == ".json"


def _read_or_explain(folder: Path) -> Claim | Unreadable:
    name = os.fsencode(folder.name).decode(errors="replace")
    try:
        files = _read_folder(folder)
        if CLAIM_FILE not in files:
            raise Rejected("invalid", f"It has no {CLAIM_FILE}.")
        statement, fix = _statement(files.pop(CLAIM_FILE)), _patch(files.pop(FIX_FILE, b""))
        if missing := sorted(statement.files.keys() - files.keys()):
            raise Rejected("invalid", f"`files` names {missing[0]}, which is not among the witness's files.")
    except Rejected as error:
        return Unreadable(name, str(error))
    except OSError as error:
        return Unreadable(name, f"It cannot be read: {error.strerror}.")
    return Claim(name, statement, files, fix if fix.strip() else None)


def _read_folder(top: Path) -> dict[str, bytes]:
    if not stat.S_ISDIR(top.lstat().st_mode):
        raise Rejected("invalid", f"A claim is a folder that holds {CLAIM_FILE}, not a link or a file.")
    files: dict[str, bytes] = {}
    pending, seen, room = [top], 0, MOST_BYTES
    while pending:
        with os.scandir(pending.pop()) as entries:
            for entry in (entry for entry in entries if entry.name not in _LEAVINGS):
                name = Path(entry.path).relative_to(top).as_posix()
                if inner_path(name, "A file's name") != name:
                    raise Rejected("invalid", f"The name {name} holds a backslash.")
                if (seen := seen + 1) > MOST_FILES:
                    raise Rejected("invalid", f"It holds more than {MOST_FILES} files and folders.")
                if entry.is_dir(follow_symlinks=False):
                    pending.append(Path(entry.path))
                    continue
                if not entry.is_file(follow_symlinks=False):
                    raise Rejected("invalid", f"{name} is a link or a device, not a file.")
                with open(entry.path, "rb") as stream:
                    files[name] = stream.read(room + 1)
                if (room := room - len(files[name])) < 0:
                    raise Rejected("invalid", f"Its files have more than {MOST_BYTES:,} bytes.")
    return dict(sorted(files.items()))


def _patch(content: bytes) -> bytes:
    """PowerShell saves `git diff` as UTF-16. Other bytes stay: they are those of the sources."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace").encode()
    return content.removeprefix(codecs.BOM_UTF8)


def _statement(content: bytes) -> Statement:
    try:
        text = decode_text(content, CLAIM_FILE)
        if (version := msgspec.json.decode(text, type=_Versioned, strict=False).version) != CLAIM_VERSION:
            raise Rejected("invalid", f"It is of version {version}; this Faultcast reads {CLAIM_VERSION}.")
        said = msgspec.json.decode(text, type=Statement, strict=False)  # Models write a line as "41".
    except FaultcastError as error:
        raise Rejected("invalid", str(error)) from error
    except (msgspec.DecodeError, RecursionError, UnicodeError) as error:
        raise Rejected("invalid", f"{CLAIM_FILE}: {str(error).replace('`$.', '`')[:300]}.") from error
    if not 0 < len(said.title.strip()) <= _LONGEST_TITLE or len(said.expected) > _LONGEST_EXPECTED:
        limits = f"1 to {_LONGEST_TITLE} characters, and `expected` up to {_LONGEST_EXPECTED:,}"
        raise Rejected("invalid", f"`title` must have {limits}.")
    words = "".join(said.command)
    if (
        not (said.command and said.command[0])
        or "\0" in words
        or len(words + " " * len(said.command)) > _LONGEST_COMMAND
    ):
        limit = f"{_LONGEST_COMMAND:,} characters"
        raise Rejected("invalid", f"`command` must be a program and its arguments, in up to {limit}.")
    files = {
        inner_path(name, "A name in `files`"): inner_path(place, "A place in `files`")
        for name, place in said.files.items()
    }
    places = sorted(f"{place.lower()}/" for place in files.values())
    if any(later.startswith(place) for place, later in pairwise(places)):
        raise Rejected("invalid", "`files` gives two files one place.")
    return msgspec.structs.replace(said, path=inner_path(said.path, "`path`"), files=files)
