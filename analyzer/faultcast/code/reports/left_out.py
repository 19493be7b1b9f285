"""What a scan did not look at, in one sentence."""

from collections import Counter
from collections.abc import Sequence

from faultcast.code.source.units import LeftOut
from faultcast.output.terminal import plural

_NAMED = 2
_NOUNS = {"test": "test", "example": "example"}


def left_out_sentence(files: Sequence[LeftOut]) -> str:
    """It names generated files, since a comment is enough to make one. Paths are not escaped."""
    parts = []
    for kind, count in Counter(file.kind for file in files).most_common():
        part = plural(count, _NOUNS[kind]) if kind in _NOUNS else f"{count:,} {kind}"
        if kind == "generated":
            paths = [file.path for file in files if file.kind == kind]
            part += f" ({', '.join(paths[:_NAMED])}{', …' if count > _NAMED else ''})"
        parts.append(part)
    folders = any(file.path.endswith("/") for file in files)
    return f"Left out {plural(len(files), 'path' if folders else 'file')}: {', '.join(parts)}."
