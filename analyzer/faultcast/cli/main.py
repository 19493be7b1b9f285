"""The entry point: finds the command, and turns failures into messages and exit codes."""

import contextlib
import gc
import importlib
import os
import sys

import click

from faultcast.cli import console
from faultcast.collector import collector_paused
from faultcast.errors import FaultcastError
from faultcast.version import __version__

BAD_INPUT, OUR_BUG, INTERRUPTED, PIPE_CLOSED = 2, 3, 130, 141
# These keep nearly all that they make until they end, so a search for garbage only costs seconds.
_BRIEF_COMMANDS = frozenset({"scan", "explain", "check", "metrics"})


class LazyGroup(click.Group):
    """Imports only the command that runs, which keeps a hook quick."""

    folder = "commands"
    """The package beside this file in which each module defines one `command`."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        names = os.listdir(os.path.join(os.path.dirname(__file__), self.folder))
        return sorted(name[:-3] for name in names if name.endswith(".py") and not name.startswith("_"))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = importlib.import_module(f"faultcast.cli.{self.folder}.{cmd_name}").command
        return command


@click.group(cls=LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="faultcast")
def faultcast() -> None:
    """Find the code that will need a bug fix next, and see how reliable the program is."""


def run(arguments: list[str]) -> int:
    try:
        with faultcast.make_context("faultcast", arguments) as context:
            faultcast.invoke(context)
        sys.stdout.flush()
    except click.exceptions.Exit as request:
        return request.exit_code
    except click.ClickException as error:
        error.show()
        return BAD_INPUT
    except FaultcastError as error:
        console.complain(f"error: {error}")
        return BAD_INPUT
    except (KeyboardInterrupt, click.Abort):
        return INTERRUPTED
    except BrokenPipeError:
        # Python flushes once more on exit; give that somewhere to go.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    except Exception as error:
        if os.environ.get("FAULTCAST_DEBUG"):
            raise
        console.complain(
            f"internal error: {type(error).__name__}: {error}\n"
            "This is a bug in Faultcast. Run again with FAULTCAST_DEBUG=1 and report the traceback."
        )
        return OUR_BUG
    return 0


def main() -> None:
    # Our matrices are small: starting BLAS threads costs more than they give.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    console.tolerate_any_text()
    with collector_paused() if _BRIEF_COMMANDS.intersection(sys.argv[1:2]) else contextlib.nullcontext():
        status = run(sys.argv[1:])
        gc.freeze()  # Or Python walks every object once more on its way out.
    sys.exit(status)
