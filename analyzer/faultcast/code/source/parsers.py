"""A pool of parsers, so that one that crashes or hangs costs one file."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import msgspec

from faultcast.code.source import PARSER_SETUP, worker
from faultcast.code.source.languages import suffix_of
from faultcast.code.source.limits import time_limit
from faultcast.code.source.units import Outcome
from faultcast.workers.pool import Lost, Pool, Task

_BATCH_BYTES = 150_000
_LEAST_BYTES = 3_000
_decode = msgspec.msgpack.Decoder(Outcome).decode


class ParseOptions(NamedTuple):
    """See `analysis.analyse`."""

    engine: str
    links: bool
    max_bytes: int
    details: bool


class Parsers(Pool):
    def __init__(self, size: int | None) -> None:
        super().__init__(size, PARSER_SETUP)

    def parse(
        self, files: Iterable[tuple[int, str, bytes]], options: ParseOptions, seconds: float
    ) -> Iterator[tuple[int, Outcome]]:
        """`files` holds the caller's number for each, its path and its content. Outcomes as they come."""
        tasks = (
            Task(
                number,
                ("file" + suffix_of(path), content, *options),
                time_limit(len(content), seconds),
                max(len(content), _LEAST_BYTES) / _BATCH_BYTES,
            )
            for number, path, content in files
        )
        for number, answer in self.run(worker.parse, tasks):
            if isinstance(answer, Lost):
                yield number, Outcome(reason=f"the parser {answer.value}", lasting=False)
            else:
                yield number, _decode(answer)
