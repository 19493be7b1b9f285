"""Choosing the model that gives `risk`."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import faultcast_models
from faultcast.code.project.subprojects import Subprojects
from faultcast.errors import FaultcastError
from faultcast.settings import Settings
from faultcast_models import ForecastError, Model

if TYPE_CHECKING:
    from faultcast.code.history.views.activity import Activity

CODE_ONLY_MODEL = "code_only"


@dataclass(frozen=True)
class Choice:
    model: Model
    subprojects: Subprojects
    calibration: float = 1.0
    """The factor by which the model's odds were scaled to this repository."""

    @property
    def threshold(self) -> float:
        return self._threshold_in(self.subprojects.of_scope)

    def threshold_of(self, path: str) -> float:
        """A sub-project may have its own."""
        return self._threshold_in(self.subprojects.of_file(path))

    def _threshold_in(self, settings: Settings) -> float:
        return self.model.threshold if settings.threshold is None else settings.threshold


@contextlib.contextmanager
def as_input_errors() -> Iterator[None]:
    """The models' package knows nothing of our errors."""
    try:
        yield
    except ForecastError as error:
        raise FaultcastError(str(error)) from error


def load_model(name: str) -> Model:
    with as_input_errors():
        return faultcast_models.load(name)


def needs_history(model: Model) -> bool:
    return bool(model.about.get("needs_history"))


def is_usable(activity: "Activity | None") -> bool:
    """A single commit says nothing of the code's age or changes."""
    return activity is not None and len(activity.commits["time"]) > 1


def choose(model: Model, subprojects: Subprojects, *, has_history: bool) -> Choice:
    if needs_history(model) and not has_history:
        model = load_model(CODE_ONLY_MODEL)
    return Choice(model, subprojects)
