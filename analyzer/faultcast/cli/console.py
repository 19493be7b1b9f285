"""Results go to standard output or a file; progress and warnings go to standard error."""

import contextlib
import io
import os
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Protocol

from faultcast.errors import FaultcastError
from faultcast.files import write_output
from faultcast.output.ci_log import log_safe
from faultcast.output.terminal import harmless, harmless_but_styled, printable
from faultcast.progress import Progress, silent

_QUIET_SECONDS = 0.5


def reopen_closed_streams() -> None:
    """After `>&-` nobody is listening. Fill the gap, or the next file that we open would get our output."""
    for name in ("stdin", "stdout", "stderr"):
        if getattr(sys, name) is None:
            stream = open(os.devnull, "r" if name == "stdin" else "w", encoding="utf-8")  # noqa: SIM115
            os.set_inheritable(stream.fileno(), True)
            setattr(sys, name, stream)


def tolerate_any_text() -> None:
    """A name that the console cannot encode is escaped, not fatal."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def emit(result: str | bytes, output: str | None = None, format_name: str = "text") -> None:
    """Print a result, or write it to `output`, safe for a terminal and a CI log.

    Text takes the console's encoding, every other format UTF-8. Bytes keep their own.
    """
    if isinstance(result, str):
        result = log_safe(result, format_name)
        if format_name != "text":
            result = result.encode("utf-8", "backslashreplace")
    if output is not None and output != "-":
        write_output(output, result)
        return
    try:
        if isinstance(result, bytes):
            sys.stdout.flush()
            sys.stdout.buffer.write(harmless(result) if sys.stdout.isatty() else result)
        else:
            sys.stdout.write(harmless_but_styled(result) if sys.stdout.isatty() else result)
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        # Python flushes once more on exit; give that somewhere to go.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise FaultcastError(f"Cannot write the result: {error.strerror or error}.") from error


class _Result(Protocol):
    @property
    def notices(self) -> Sequence[str]: ...


def present(
    result: _Result, format_name: str, output: str | None, **writers: Callable[..., str | bytes]
) -> None:
    """The notices, then the result as JSON or by its format's writer. That of `text` takes `colour`."""
    from faultcast.output.json_text import to_json

    for notice in result.notices:
        warn(notice)
    write = to_json if format_name == "json" else writers[format_name]
    extra = {"colour": use_colour(output)} if format_name == "text" else {}
    emit(write(result, **extra), output, format_name)


def complain(message: str) -> None:
    """Names from users' files may be in it, so it is made safe for a terminal and a CI log."""
    shown = harmless(message.encode("utf-8", "backslashreplace")).decode()
    print(f"faultcast: {log_safe(shown)}", file=sys.stderr)


def warn(*lines: str) -> None:
    complain("note: " + "\n".join(map(printable, lines)))


def use_colour(output: str | None = None) -> bool:
    return output is None and sys.stdout.isatty() and not os.environ.get("NO_COLOR")


@contextlib.contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar for each stage, on a terminal only, and only once the work has proved slow."""
    if not sys.stderr.isatty():
        yield silent
        return
    started = time.monotonic()
    with contextlib.ExitStack() as stack:
        draw: Progress | None = None

        def report(stage: str, done: int, total: int) -> None:
            nonlocal draw
            if draw is None and time.monotonic() - started > _QUIET_SECONDS:
                draw = stack.enter_context(_bars())
            if draw is not None:
                draw(stage, done, total)

        yield report


@contextlib.contextmanager
def _bars() -> Iterator[Progress]:
    import rich.console
    import rich.progress

    tasks: dict[str, rich.progress.TaskID] = {}
    # No refresh thread: worker processes may be forked while the bar is up.
    with rich.progress.Progress(
        console=rich.console.Console(stderr=True), transient=True, auto_refresh=False
    ) as bars:
        drawn = 0.0

        def draw(stage: str, done: int, total: int) -> None:
            nonlocal drawn
            if stage not in tasks:
                tasks[stage] = bars.add_task(stage)
            bars.update(tasks[stage], completed=done, total=total)
            if time.monotonic() - drawn > 0.1:
                drawn = time.monotonic()
                bars.refresh()

        yield draw
