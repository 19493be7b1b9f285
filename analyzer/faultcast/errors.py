"""Failures that are the input's fault, not ours. The command line prints them and exits with 2."""

INTERRUPTED = 130


class FaultcastError(Exception):
    """Bad usage or input. The message names the cause and the next step."""


class LimitError(FaultcastError):
    """The input is past a stated limit of size."""


class MissingExtraError(FaultcastError):
    """An optional part of Faultcast is not installed."""

    def __init__(self, purpose: str, extra: str) -> None:
        super().__init__(purpose, extra)

    def __str__(self) -> str:
        purpose, extra = self.args
        return f"{purpose} needs the '{extra}' extra. In Faultcast's checkout, run: pip install '.[{extra}]'"


def is_interruption(error: BaseException | None) -> bool:
    """Ctrl-C in the middle of an import may come out as the cause of another error."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__ or error.__context__
    return error is not None
