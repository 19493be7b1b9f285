"""Many files at once: from the cache where it has them, and from worker processes where not."""

import contextlib
import functools
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from faultcast.cache import Cache, code_stamp, digest
from faultcast.code.source.languages import suffix_of
from faultcast.code.source.limits import MAX_BYTES, PARSE_SECONDS, oversize
from faultcast.code.source.units import Outcome, Skipped, SkippedThisTime, SourceFile
from faultcast.progress import Progress, silent

if TYPE_CHECKING:
    from faultcast.code.source.parsers import Parsers

_CACHE_KINDS = {True: "source", False: "source-unlinked"}
_STAGE = "Reading code"
_PARSER_PACKAGES = ("tree_sitter", "lizard", "radon")


class Source(NamedTuple):
    path: str
    key: str
    """Identifies the content, as a git blob id does."""
    load: Callable[[], bytes]
    """Called in the caller's thread, and only if the cache lacks the result. May raise OSError."""


def analyse_many(
    sources: Sequence[Source],
    *,
    cache: Cache,
    jobs: int | None = None,
    engine: str = "native",
    links: bool = True,
    max_bytes: int = MAX_BYTES,
    progress: Progress = silent,
    details: bool = True,
    seconds: float = PARSE_SECONDS,
    parsers: "Parsers | None" = None,
    on_cache_read: Callable[[], None] = lambda: None,
) -> dict[str, SourceFile | Skipped]:
    """Each source's result by its path, in the order given. See `analysis.analyse` for the options."""
    settings = f"{parsers_stamp()} {engine} {max_bytes} {details}" if cache.folder else ""
    keys = [digest(settings, suffix_of(source.path), source.key) for source in sources]
    outcomes = [_cached(cache, key, links) for key in keys]
    missing = [number for number, outcome in enumerate(outcomes) if outcome is None]
    on_cache_read()
    if missing:
        from faultcast.code.source.parsers import ParseOptions, Parsers

        files = _loaded(sources, missing, outcomes, max_bytes)
        with contextlib.nullcontext(parsers) if parsers else Parsers(jobs) as pool:
            answers = pool.parse(files, ParseOptions(engine, links, max_bytes, details), seconds)
            for done, (number, answer) in enumerate(answers, 1):
                outcomes[number] = answer
                if answer.lasting:
                    cache.put(_CACHE_KINDS[links], keys[number], answer)
                progress(_STAGE, done, len(missing))
        progress(_STAGE, len(missing), len(missing))
    return {
        source.path: outcome.file
        or (Skipped if outcome.lasting else SkippedThisTime)(source.path, outcome.reason)
        for source, outcome in zip(sources, outcomes, strict=True)
        if outcome is not None
    }


def _cached(cache: Cache, key: str, links: bool) -> Outcome | None:
    """A result with links serves those who want none."""
    outcome = cache.get(_CACHE_KINDS[True], key, Outcome)
    if links:
        return outcome
    if outcome and outcome.file:
        outcome.file.links = b""
    return outcome or cache.get(_CACHE_KINDS[False], key, Outcome)


def _loaded(
    sources: Sequence[Source], numbers: list[int], outcomes: list[Outcome | None], max_bytes: int
) -> Iterator[tuple[int, str, bytes]]:
    """The files that need a parser. The others get their outcome here."""
    for number in numbers:
        source = sources[number]
        try:
            content = source.load()
        except OSError as error:
            outcomes[number] = Outcome(reason=f"cannot be read: {error.strerror or error}", lasting=False)
            continue
        if reason := oversize(source.path, len(content), max_bytes):
            outcomes[number] = Outcome(reason=reason)
        else:
            yield number, source.path, content


@functools.cache
def parsers_stamp() -> str:
    """Our code and the parsers' versions, read from folder names: importlib.metadata is slow to load."""
    versions: set[str] = set()
    for folder in sys.path:
        with contextlib.suppress(OSError):
            names = os.listdir(folder or os.curdir)
            versions.update(
                name for name in names if name.startswith(_PARSER_PACKAGES) and name.endswith("-info")
            )
    return digest(code_stamp("code/source"), str(sys.version_info[:2]), *sorted(versions))
