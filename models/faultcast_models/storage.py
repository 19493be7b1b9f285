"""Model files: an `.npz` archive of a JSON header and numeric arrays. Reading one never runs code."""

import contextlib
import io
import json
import math
import os
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from faultcast_models.model import Array, ForecastError

FORMAT = "faultcast-model"
VERSION = 1
MAX_BYTES = 64 * 2**20
"""For the file, and again for its unpacked content."""
KINDS = {
    "logistic": "faultcast_models.logistic:LogisticModel",
    "ensemble": "faultcast_models.ensemble:EnsembleModel",
    "history": "faultcast_models.history:HistoryModel",
}
"""The class that each header's `kind` stands for. Each has `from_stored(header, arrays)` and `save(path)`."""
CHANGES = "changes"
"""The one other kind. It scores changes, not functions: see `changes`."""

_HEADER = "header.json"
_UNREADABLE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, RuntimeError, OSError)


def pack(header: Mapping[str, Any], arrays: Mapping[str, Array]) -> bytes:
    """The same header and arrays give the same bytes on every platform."""
    stamped = {**header, "format": FORMAT, "version": VERSION}
    members = {_HEADER: json.dumps(stamped, indent=1, sort_keys=True, allow_nan=False).encode()}
    for name in sorted(arrays):
        member = io.BytesIO()
        np.save(member, np.asarray(arrays[name], order="C"), allow_pickle=False)
        members[f"{name}.npy"] = member.getvalue()
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in members.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 3
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content)
    return packed.getvalue()


def save(path: str | os.PathLike[str], header: Mapping[str, Any], arrays: Mapping[str, Array]) -> None:
    """Write the file whole or not at all."""
    content = pack(header, arrays)
    target = Path(path).resolve()
    if target.exists() and not target.is_file():
        raise ForecastError(f"Cannot write {path}: it is not a regular file. Name a file such as model.npz.")
    draft = target.parent / f".{os.urandom(6).hex()}.tmp"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with open(draft, "xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(draft, target)
    except OSError as error:
        raise ForecastError(f"Cannot write {path}: {error.strerror or error}.") from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def read(path: str | os.PathLike[str]) -> tuple[dict[str, Any], dict[str, Array]]:
    """The header and arrays that `save` wrote."""
    try:
        with open(path, "rb") as stream:
            _check_size(path, os.fstat(stream.fileno()).st_size)
            content = stream.read(MAX_BYTES)
    except OSError as error:
        raise ForecastError(f"Cannot read the model {path}: {error.strerror or error}.") from error
    if not content.startswith(b"PK"):
        raise _foreign(path)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            entries = archive.infolist()
            _check_size(path, sum(entry.file_size for entry in entries))
            if _HEADER not in archive.namelist():
                raise _foreign(path)
            header = _checked_header(path, json.loads(_content(archive, archive.getinfo(_HEADER))))
            arrays = {
                entry.filename.removesuffix(".npy"): _array(_content(archive, entry))
                for entry in entries
                if entry.filename.endswith(".npy")
            }
    except _UNREADABLE as error:
        raise damaged(path, error) from error
    return header, arrays


def damaged(path: str | os.PathLike[str], cause: Exception) -> ForecastError:
    detail = f"{cause} is missing" if isinstance(cause, KeyError) else str(cause)
    return ForecastError(f"The model {path} is damaged ({detail}). Copy it again, or train it again.")


def _foreign(path: str | os.PathLike[str]) -> ForecastError:
    return ForecastError(f"{path} is not a Faultcast model. `faultcast train` makes one.")


def _check_size(path: str | os.PathLike[str], size: int) -> None:
    if size > MAX_BYTES:
        raise ForecastError(f"{path} holds more than {MAX_BYTES >> 20} MB, the limit for a model file.")


def _content(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    # Only these two methods unpack no more than they are asked for.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError("it is compressed by an unknown method")
    with archive.open(entry) as stream:
        return stream.read(entry.file_size)


def _checked_header(path: str | os.PathLike[str], header: Any) -> dict[str, Any]:
    if not isinstance(header, dict) or header.get("format") != FORMAT:
        raise _foreign(path)
    if not isinstance(header["version"], int) or not isinstance(header["kind"], str):
        raise ValueError("its header has no usable version or kind")
    if header["version"] > VERSION or header["kind"] not in (*KINDS, CHANGES):
        raise ForecastError(
            f"The model {path} comes from a newer Faultcast (format {header['version']}, "
            f"kind {header['kind']!r}; this one reads format {VERSION}). Upgrade Faultcast."
        )
    return header


def _array(content: bytes) -> Array:
    # `np.load` would allocate whatever shape the file claims before finding it false.
    stream = io.BytesIO(content)
    if np.lib.format.read_magic(stream) != (1, 0):
        raise ValueError("an array has an unknown layout")
    shape, fortran_order, dtype = np.lib.format.read_array_header_1_0(stream)
    if dtype.kind not in "biuf":
        raise ValueError("an array holds something other than numbers")
    if math.prod(shape) * dtype.itemsize != len(content) - stream.tell():
        raise ValueError("an array is not of its stated size")
    array = np.frombuffer(content, dtype, offset=stream.tell())
    if not np.isfinite(array).all():
        raise ValueError("a weight is not a finite number")
    return array.reshape(shape, order="F" if fortran_order else "C").copy()
