"""The entry point: finds the command, and turns failures into messages and exit codes."""

import contextlib
import gc
import importlib
import os
import signal
import sys
from typing import ClassVar

import click

from faultcast.cli import console
from faultcast.collector import collector_paused
from faultcast.errors import INTERRUPTED, FaultcastError, is_interruption
from faultcast.version import __version__

BAD_INPUT, OUR_BUG, PIPE_CLOSED = 2, 3, 141
# These keep nearly all that they make until they end, so a search for garbage only costs seconds.
_BRIEF_COMMANDS = frozenset({"scan", "explain", "check", "metrics", "plan"})


class LazyGroup(click.Group):
    """Imports only the command that runs, which keeps a hook quick."""

    folder = "commands"
    """The package beside this file in which each module defines one `command`."""
    jobs: ClassVar[dict[str, tuple[str, ...]]] = {}
    """The headings of the help, and the commands under each."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        names = os.listdir(os.path.join(os.path.dirname(__file__), self.folder))
        return sorted(name[:-3] for name in names if name.endswith(".py") and not name.startswith("_"))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = importlib.import_module(f"faultcast.cli.{self.folder}.{cmd_name}").command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """By job, and with each summary whole: click would cut it short."""
        names = self.list_commands(ctx)
        grouped = {job: [name for name in wanted if name in names] for job, wanted in self.jobs.items()}
        grouped["Commands"] = [name for name in names if not any(name in each for each in self.jobs.values())]
        width = max(map(len, names))
        for job, members in grouped.items():
            commands = [(name.ljust(width), self.get_command(ctx, name)) for name in members]
            if rows := [(name, found.get_short_help_str(limit=200)) for name, found in commands if found]:
                with formatter.section(job):
                    formatter.write_dl(rows)


class _Commands(LazyGroup):
    jobs: ClassVar = {
        "Find risky code": ("scan", "explain", "plan", "trend", "backtest", "metrics", "fleet"),
        "Check a change": ("check", "review", "prove", "probe"),
        "Connect to CI, editors and agents": ("init", "lsp", "mcp", "schema"),
        "Estimate a program's reliability": ("reliability", "trace", "estimate"),
        "Model a system": ("solve", "serve"),
        "Train your own model": ("train", "study"),
    }


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Start with scan, then check and review. `faultcast COMMAND --help` says more.",
)
@click.version_option(__version__, prog_name="faultcast")
def faultcast() -> None:
    """Find where bugs are likely, and prove the ones that are found."""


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
        if is_interruption(error):
            return INTERRUPTED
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
    if sys.platform == "win32":  # Or a git.exe in the scanned folder would run in place of the real one.
        os.environ["NODEFAULTCURRENTDIRECTORYINEXEPATH"] = "1"
    console.reopen_closed_streams()
    console.tolerate_any_text()
    with collector_paused() if _BRIEF_COMMANDS.intersection(sys.argv[1:2]) else contextlib.nullcontext():
        status = run(sys.argv[1:])
        gc.freeze()  # Or Python walks every object once more on its way out.
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Nothing is left to catch it.
    sys.exit(status)
