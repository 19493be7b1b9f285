"""One warning, whichever tool gave it."""

from typing import NamedTuple

from faultcast.errors import FaultcastError


class LintWarning(NamedTuple):
    path: str
    """As the report spells it, until it is found in the project. Empty if it names no file."""
    line: int
    column: int
    rule: str
    message: str
    is_error: bool = False


class LinterFailed(FaultcastError):
    """A report shows that its linter did not finish. The message says how, as a clause."""
