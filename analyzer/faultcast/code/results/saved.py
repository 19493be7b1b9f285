"""Reading back a result that one command saved for another."""

import os
from typing import TypeVar

import msgspec

from faultcast.errors import FaultcastError
from faultcast.tables.text import read_text

T = TypeVar("T")


class _Versioned(msgspec.Struct):
    schema: int = 1


def read_saved(file: str | os.PathLike[str], shape: type[T], command: str, latest_schema: int) -> T:
    text = read_text(file)
    try:
        if (version := msgspec.json.decode(text, type=_Versioned).schema) > latest_schema:
            raise FaultcastError(
                f"{file} is a {command} of version {version}, which needs a newer Faultcast."
            )
        return msgspec.json.decode(text, type=shape)
    except (msgspec.DecodeError, RecursionError) as error:
        raise FaultcastError(
            f"{file} is not a {command}'s result: {error}. "
            f"Write one with `faultcast {command} --output {command}.json`."
        ) from error
