"""The list of repositories to train on, each pinned to a commit."""

import calendar
import os
import tomllib
from datetime import date
from pathlib import Path
from typing import Annotated, Literal

import msgspec

import faultcast_models
from faultcast.errors import FaultcastError
from faultcast.tables import decode_text

BUILT_IN = Path(faultcast_models.__file__).with_name("corpus.toml")
_MAX_BYTES = 1_000_000


class Manifest(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    cut_offs: Annotated[list[date], msgspec.Meta(min_length=1)]
    repositories: dict[str, str]
    """Each name's commit."""
    version: Literal[1] = 1

    @property
    def cut_off_times(self) -> list[int]:
        return sorted(calendar.timegm(day.timetuple()) for day in self.cut_offs)


def read_manifest(path: str | os.PathLike[str] | None = None) -> Manifest:
    path = Path(path or BUILT_IN)
    try:
        with open(path, "rb") as stream:
            content = stream.read(_MAX_BYTES + 1)
        if len(content) > _MAX_BYTES:
            raise ValueError(f"it is over {_MAX_BYTES:,} bytes")
        return msgspec.convert(tomllib.loads(decode_text(content, str(path))), Manifest)
    except OSError as error:
        raise FaultcastError(f"Cannot read the manifest {path}: {error.strerror or error}.") from error
    except (ValueError, RecursionError, msgspec.ValidationError) as error:
        raise FaultcastError(
            f"{path} is not a corpus manifest: {error}. See models/history-card.md."
        ) from error


def find_clone(folder: Path, name: str) -> Path | None:
    """`name` is `owner/project`; the clone may be kept under either part or both."""
    spellings = (name, name.replace("/", "+"), name.replace("/", "_"), name.rpartition("/")[2])
    places = (folder / f"{spelling}{suffix}" for spelling in spellings for suffix in ("", ".git"))
    return next((place for place in places if (place / ".git").exists() or (place / "HEAD").is_file()), None)
