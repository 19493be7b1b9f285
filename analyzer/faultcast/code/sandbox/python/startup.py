"""Runs as `sitecustomize`: what would be imported from the work tree is imported from the copy."""

from __future__ import annotations

import importlib.machinery
import importlib.util
import json
import os
import sys
from typing import Any

_HERE = os.path.dirname(os.path.abspath(__file__))
_LIBRARIES = (os.path.dirname(os.__file__), *(entry for entry in sys.path if entry.endswith("site-packages")))


def _moved(path: str, places: dict[str, Any]) -> str:
    real = os.path.realpath(path)
    inside = (real + os.sep).startswith(places["root"] + os.sep)
    shared = (real + os.sep).startswith(tuple(folder + os.sep for folder in places["environments"]))
    moved: str = places["copy"] + real[len(places["root"]) :]
    return moved if inside and not shared and os.path.exists(moved) else path


class _EditableFinder:
    """Editable installs map names to the work tree by finders of their own, which this one asks first."""

    def __init__(self, places: dict[str, Any]) -> None:
        self._places = places

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> Any:
        later = sys.meta_path[sys.meta_path.index(self) + 1 :]
        specs = (finder.find_spec(name, path, target) for finder in later if hasattr(finder, "find_spec"))
        spec: Any = next(filter(None, specs), None)
        if spec is None or not spec.has_location or spec.origin.startswith(_LIBRARIES):
            return spec
        moved = _moved(spec.origin, self._places)
        return spec if moved == spec.origin else importlib.util.spec_from_file_location(name, moved)


def _read_bytecode_from_its_usual_place(prefix: str) -> None:
    """Bytecode is written to a scratch folder. Without this, every library would be compiled anew."""
    loader: Any = importlib.machinery.SourceFileLoader
    read = loader.get_data

    def get_data(self: Any, path: str) -> Any:
        try:
            return read(self, path)
        except OSError:
            if not str(path).startswith(prefix):
                raise
            return read(self, os.path.join(os.path.dirname(self.path), "__pycache__", os.path.basename(path)))

    loader.get_data = get_data


def _run_the_hidden_sitecustomize() -> None:
    others = [entry for entry in sys.path if os.path.abspath(entry) != _HERE]
    spec = importlib.machinery.PathFinder.find_spec("sitecustomize", others)
    if spec and spec.loader:
        spec.loader.exec_module(importlib.util.module_from_spec(spec))


if __name__ == "sitecustomize":
    with open(os.path.join(_HERE, "places.json"), encoding="utf-8") as _stream:
        _places = json.load(_stream)
    if sys.pycache_prefix:
        _read_bytecode_from_its_usual_place(sys.pycache_prefix)
    sys.path[:] = [entry and _moved(entry, _places) for entry in sys.path]
    sys.meta_path.insert(0, _EditableFinder(_places))
    _run_the_hidden_sitecustomize()
