"""The example models that ship with Faultcast."""

from pathlib import Path
from typing import Any, get_args

from faultcast.output.json_text import to_json
from faultcast.progress import Progress
from faultcast.systems import Kind

_IN_WHEEL = Path(__file__).parent / "example_files"
_IN_CHECKOUT = Path(__file__).parents[3] / "examples"
_SUFFIXES = (".json", ".yaml", ".csv", ".graphml", ".xml")


def read_examples(progress: Progress) -> bytes:
    """A task for a worker. All are read at once, so that no request ever names a file."""
    from faultcast.web.jobs.opening import open_file

    folder = _IN_WHEEL if _IN_WHEEL.is_dir() else _IN_CHECKOUT
    found = []
    for kind in get_args(Kind):
        for path in sorted(path for path in (folder / kind).glob("*") if path.suffix in _SUFFIXES):
            document = open_file(kind, path.read_bytes(), path.suffix, {}).get("document")
            if document and not _needs_scan(document):
                document.setdefault("name", path.stem.replace("-", " ").capitalize())
                found.append({"kind": kind, "file": path.name, "document": document})
    return to_json(found)


def _needs_scan(document: dict[str, Any]) -> bool:
    """Such a model names a folder, which the server would refuse to read."""
    parts = [document.get("defaults"), *document.get("blocks", ())]
    return any(isinstance(part, dict) and isinstance(part.get("failure_rate"), dict) for part in parts)
