"""Finished results on disk: one file for each job name, replaced whole."""

import contextlib
import re
from pathlib import Path

from faultcast.cache import digest
from faultcast.code.fleet.jobs import ScanJob
from faultcast.errors import FaultcastError
from faultcast.files import replace_file

_FORMAT = "faultcast-job 1"


class SummaryStore:
    """A file that is damaged, stale or of another format counts as missing, and its job runs again."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise self._unwritable(error) from error

    def get(self, job: ScanJob) -> bytes | None:
        with contextlib.suppress(OSError), open(self._path(job), "rb") as stream:
            header, result = stream.readline(), stream.read()
            if header == _header(job, result):
                return result
        return None

    def put(self, job: ScanJob, result: bytes) -> None:
        try:
            replace_file(self._path(job), _header(job, result) + result, durable=True)
        except OSError as error:
            raise self._unwritable(error) from error

    def discard(self, job: ScanJob) -> None:
        with contextlib.suppress(OSError):
            self._path(job).unlink()

    def _path(self, job: ScanJob) -> Path:
        return self._folder / f"{file_name(job.name)}.result"

    def _unwritable(self, error: OSError) -> FaultcastError:
        return FaultcastError(
            f"Cannot keep results in {self._folder}: {error.strerror or error}. "
            "Make room there or choose another folder, then run again."
        )


def file_name(name: str) -> str:
    """Recognisable, valid on every system, and different for each name."""
    return f"{re.sub('[^A-Za-z0-9]+', '-', name)[-40:].strip('-') or 'job'}-{digest(name)[:16]}"


def _header(job: ScanJob, result: bytes) -> bytes:
    return f"{_FORMAT} {digest(job.key, result)}\n".encode()
