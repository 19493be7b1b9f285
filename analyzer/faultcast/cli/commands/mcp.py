import importlib.util

import click

from faultcast.cli import options
from faultcast.errors import MissingExtraError


@click.command("mcp", cls=options.WithTestCommand)
@click.argument("path", default=".", type=click.Path(exists=True, file_okay=False))
@click.option(
    "--lint-command", multiple=True, metavar="COMMAND", help="A linter for check_change. Repeatable."
)
def command(path: str, lint_command: tuple[str, ...], command: list[str]) -> None:
    """Answer a coding agent: an MCP server on standard input and output.

    The test command is optional. With it, the agent can have its claims of defects proved.
    """
    if importlib.util.find_spec("mcp") is None:
        raise MissingExtraError("The MCP server", "agents")
    from faultcast.mcp.server import serve

    serve(path, lint_command=lint_command, test_command=command)
