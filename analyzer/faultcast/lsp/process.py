"""The server as a process: which request goes where, and how it starts and ends."""

import functools
import os
import signal
import sys
from collections.abc import Callable
from typing import Any, NoReturn

from lsprotocol import types

from faultcast.lsp.actions import KINDS, SHOW_STEP
from faultcast.lsp.features import EXPLAIN
from faultcast.lsp.reports import ReportNames
from faultcast.lsp.server import Server


def serve(model: str | None, names: ReportNames) -> NoReturn:
    server = Server(model, names)

    def on(method: str, handler: Callable[[Any], Any], options: object = None) -> None:
        # pygls marks each handler with attributes, which a bound method cannot take.
        server.feature(method, options)(functools.partial(handler))

    on(types.INITIALIZE, server.begin)
    on(types.TEXT_DOCUMENT_DID_OPEN, server.opened)
    on(types.TEXT_DOCUMENT_DID_CHANGE, server.changed)
    on(types.TEXT_DOCUMENT_DID_SAVE, server.saved)
    on(types.TEXT_DOCUMENT_DID_CLOSE, server.closed)
    on(types.TEXT_DOCUMENT_CODE_LENS, server.lenses)
    on(types.TEXT_DOCUMENT_INLAY_HINT, server.hints)
    on(types.TEXT_DOCUMENT_HOVER, server.hover)
    on(types.TEXT_DOCUMENT_CODE_ACTION, server.actions, types.CodeActionOptions(code_action_kinds=KINDS))
    on(types.SHUTDOWN, lambda _: setattr(server, "shut_down", True))
    server.command(EXPLAIN)(functools.partial(server.explain))
    server.command(SHOW_STEP)(functools.partial(server.show_step))
    if sys.stdin.isatty():
        print("faultcast: waiting for an editor to speak the Language Server Protocol.", file=sys.stderr)
    # pygls would wait for one more line of input before it let Ctrl-C through.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    server.start_io()
    # Work in progress must not keep the editor waiting. Our other processes end with their pipes.
    os._exit(0 if server.shut_down else 1)
