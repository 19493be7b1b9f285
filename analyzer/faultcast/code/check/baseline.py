"""The baseline: functions that a team has accepted, and the size at which it accepted them.

It holds sizes rather than risks, so that a new model, a shallow clone or another bug fix leaves it valid.
"""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, NamedTuple

import msgspec

from faultcast.code.check.rules import SMALL_EDIT_DECISIONS, SMALL_EDIT_TOKENS
from faultcast.code.results.check import Rule
from faultcast.code.source.units import Metrics
from faultcast.errors import FaultcastError, LimitError
from faultcast.files import write_output

BASELINE_VERSION = 1
MAX_BASELINE_BYTES = 20_000_000
_VERSION_KEY = "faultcast_baseline"
_NOT_ENTRIES = ("#", "<<<<<<<", "|||||||", "=======", ">>>>>>>")

Key = tuple[str, str]
"""A path and a function's name."""


class Size(NamedTuple):
    complexity: int
    tokens: int


class _Entry(msgspec.Struct):
    path: str
    function: str
    complexity: Annotated[int, msgspec.Meta(ge=0)]
    tokens: Annotated[int, msgspec.Meta(ge=0)]


class Baseline(dict[Key, Size]):
    def accept(self, key: Key, size: Size) -> None:
        """Overloads share a key, and a merge may keep two versions of a line: the larger counts."""
        self[key] = Size(*map(max, self.get(key, size), size))

    def covers(self, keys: Sequence[Key], metrics: Metrics, rule: Rule) -> bool:
        slack = 0 if rule == "max-complexity" else SMALL_EDIT_DECISIONS
        return self._has_nameless(keys[0][0], size_of(metrics)) or any(
            metrics.cyclomatic <= self[key].complexity + slack
            and (rule == "max-complexity" or metrics.halstead_length <= self[key].tokens + SMALL_EDIT_TOKENS)
            for key in keys
            if key in self
        )

    def _has_nameless(self, path: str, size: Size) -> bool:
        """An earlier release may have accepted as `(memo callback)` what now has a name."""
        return any(kept == size and file == path and "(" in name for (file, name), kept in self.items())


def size_of(metrics: Metrics) -> Size:
    return Size(metrics.cyclomatic, metrics.halstead_length)


def parse_baseline(content: bytes | None, name: str) -> Baseline:
    """Order, repeats and the markers of a merge conflict do not matter."""
    baseline = Baseline()
    if not content:
        return baseline
    if len(content) > MAX_BASELINE_BYTES:
        raise LimitError(f"{name} has {len(content):,} bytes; a baseline may have {MAX_BASELINE_BYTES:,}.")
    from faultcast.tables import decode_text

    for number, line in enumerate(map(str.strip, decode_text(content, name).split("\n")), 1):
        if not line or line.startswith(_NOT_ENTRIES):
            continue
        try:
            record = json.loads(line)
            if isinstance(record, dict) and _VERSION_KEY in record:
                _check_version(record[_VERSION_KEY], name)
                continue
            entry = msgspec.convert(record, _Entry, strict=False)
        except (ValueError, RecursionError, msgspec.ValidationError) as error:
            raise FaultcastError(
                f"{name}, line {number}: not a baseline entry ({getattr(error, 'msg', error)}). "
                "Correct or delete that line."
            ) from error
        baseline.accept((entry.path, entry.function), Size(entry.complexity, entry.tokens))
    return baseline


def _check_version(version: object, name: str) -> None:
    if msgspec.convert(version, int, strict=False) > BASELINE_VERSION:
        raise FaultcastError(f"{name} is a baseline of version {version}, for a newer Faultcast. Upgrade it.")


def write_baseline(baseline: Baseline, path: Path) -> None:
    """Sorted, with blank lines between, so that git sees edits to neighbouring entries as separate."""
    entries = [msgspec.structs.asdict(_Entry(*key, *size)) for key, size in sorted(baseline.items())]
    write_output(
        path, "\n".join(json.dumps(line) + "\n" for line in [{_VERSION_KEY: BASELINE_VERSION}, *entries])
    )
    # Two branches that add entries at the same place would still conflict, unless git keeps both.
    attributes = path.with_name(".gitattributes")
    rule = f"/{path.name.replace(' ', '[[:space:]]')} merge=union".encode()
    existing = attributes.read_bytes() if attributes.is_file() else b""
    if rule not in existing:
        write_output(attributes, existing + b"\n" * (existing[-1:] not in b"\n") + rule + b"\n")
