"""What passes between a worker and its parent: pickles, each after its length."""

import pickle
from typing import IO

READY, PROGRESS, RESULT, RAISED = range(4)
"""A worker sends pairs of one of these and a value."""
_LENGTH_BYTES = 8


def send(stream: IO[bytes], message: object) -> None:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    stream.write(len(data).to_bytes(_LENGTH_BYTES, "little") + data)
    stream.flush()


def receive(stream: IO[bytes]) -> bytes:
    """The next pickle. Raises EOFError once the other side has ended."""
    header = stream.read(_LENGTH_BYTES)
    length = int.from_bytes(header, "little")
    data = stream.read(length)
    if len(header) < _LENGTH_BYTES or len(data) < length:
        raise EOFError
    return data
