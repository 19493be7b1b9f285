"""Finding a model by its name or its file."""

import importlib
import os
from pathlib import Path

import numpy as np

from faultcast_models import storage
from faultcast_models.model import ForecastError, Model
from faultcast_models.published import PUBLISHED

WEIGHTS = Path(__file__).parent / "weights"


def builtin_names() -> tuple[str, ...]:
    return (PUBLISHED.name, *sorted(path.stem for path in WEIGHTS.glob("*.npz")))


def load(name_or_path: str | os.PathLike[str]) -> Model:
    """A built-in model, or a file from `faultcast train`. A built-in name wins over a file of that name."""
    if name_or_path == PUBLISHED.name:
        return PUBLISHED
    names = builtin_names()
    if name_or_path in names:
        return _restore(WEIGHTS / f"{name_or_path}.npz")
    if not os.path.isfile(name_or_path):
        raise ForecastError(
            f"There is no model '{name_or_path}'. "
            f"Name one of {', '.join(names)}, or a file from `faultcast train`."
        )
    model = _restore(name_or_path)
    _try_out(model, name_or_path)
    return model


def _restore(path: str | os.PathLike[str]) -> Model:
    header, arrays = storage.read(path)
    if header["kind"] == storage.CHANGES:
        raise ForecastError(f"{path} is a model of changes. Name one that scores functions.")
    module, _, name = storage.KINDS[header["kind"]].partition(":")
    kind = getattr(importlib.import_module(module), name)
    try:
        model: Model = kind.from_stored(header, arrays)
    except (LookupError, TypeError, ValueError, OverflowError) as error:
        raise storage.damaged(path, error) from error
    return model


def _try_out(model: Model, path: str | os.PathLike[str]) -> None:
    """Weights that do not fit together should fail here, not in the middle of a scan."""
    try:
        with np.errstate(all="ignore"):
            chances = model.predict({name: np.array([0.0, 1.0, 1e6]) for name in model.features})
        if chances.shape != (3,) or not np.isfinite(chances).all():
            raise ValueError("it gives no probability")
    except (LookupError, TypeError, ValueError) as error:
        raise storage.damaged(path, error) from error
