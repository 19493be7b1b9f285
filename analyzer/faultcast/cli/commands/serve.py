import importlib.util
import sys
from pathlib import Path

import click

from faultcast.errors import MissingExtraError

_NEEDED = ("fastapi", "fastapi_offline", "psutil", "uvicorn")


@click.command("serve")
@click.argument("path", required=False, type=click.Path(exists=True, path_type=Path))
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    help="Default: 8750, or the next free one. 0 takes any free one.",
)
@click.option(
    "--host",
    default="127.0.0.1",
    show_default=True,
    metavar="ADDRESS",
    help="Beyond loopback, needs a token.",
)
@click.option(
    "--token", envvar="FAULTCAST_TOKEN", show_envvar=True, help="Ask every request for this secret."
)
@click.option(
    "--allow-host",
    "allowed_hosts",
    multiple=True,
    metavar="NAME",
    help="Also answer to this name; needs a token.",
)
@click.option(
    "--database",
    type=click.Path(dir_okay=False, path_type=Path),
    envvar="FAULTCAST_DATABASE",
    show_envvar=True,
    help="The SQLite file for models and results. Default: faultcast/workbench.sqlite in your data folder, "
    "such as ~/.local/share.",
)
@click.option(
    "--time-limit",
    type=click.IntRange(1, 10**6),
    default=120,
    show_default=True,
    metavar="SECONDS",
    help="For one model.",
)
@click.option(
    "--memory-limit",
    type=click.IntRange(min=200),
    default=2048,
    show_default=True,
    metavar="MB",
    help="For one model.",
)
@click.option("--open", "open_browser", is_flag=True, help="Open the workbench in your browser.")
def command(
    path: Path | None,
    port: int | None,
    host: str,
    token: str | None,
    allowed_hosts: tuple[str, ...],
    database: Path | None,
    time_limit: int,
    memory_limit: int,
    open_browser: bool,
) -> None:
    """Draw and solve models in the browser, with a REST API.

    With PATH, the workbench also shows that repository's risk report and its chain of modules.
    """
    if not all(map(importlib.util.find_spec, _NEEDED)):
        raise MissingExtraError("The workbench", "web")
    import threading
    import webbrowser

    import platformdirs

    from faultcast.web.server import serve
    from faultcast.web.settings import MEGABYTE, Limits, Settings

    database = database or platformdirs.user_data_path("faultcast", appauthor=False) / "workbench.sqlite"
    limits = Limits(seconds=time_limit, memory_bytes=memory_limit * MEGABYTE)

    def announce(address: str) -> None:
        print(f"Workbench: {address}{'?token=TOKEN' if token else ''}")
        print(f"REST API:  {address}api/v1/docs", flush=True)
        print(f"Models and results are kept in {database}. Ctrl-C stops the server.", file=sys.stderr)
        if open_browser:
            page = f"{address}?token={token}" if token else address
            threading.Thread(target=webbrowser.open, args=(page,), daemon=True).start()

    serve(Settings(database, path and path.resolve(), host, token, allowed_hosts, limits), port, announce)
