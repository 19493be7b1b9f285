"""Which model is asked for. A scan needs to know before it loads NumPy."""

import os
from pathlib import Path

from faultcast.settings import Settings

DEFAULT_MODEL = "history"


def wanted_model(name: str | None, settings: Settings, root: Path) -> str:
    """A built-in name or a file. A file in the settings is relative to the project."""
    if name is not None:
        return name
    if settings.model is None:
        return DEFAULT_MODEL
    from faultcast_models import builtin_names

    return settings.model if settings.model in builtin_names() else os.fspath(root / settings.model)
