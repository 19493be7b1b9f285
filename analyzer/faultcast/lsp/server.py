"""The protocol side: open documents, timing and replies. Slow work happens on other threads."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import msgspec
from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from faultcast.errors import FaultcastError
from faultcast.hint_kinds import HINT_KINDS
from faultcast.lsp.actions import actions_at, whole_lines
from faultcast.lsp.features import Features, Preferences
from faultcast.lsp.protocol import Protocol
from faultcast.lsp.reading import Reading
from faultcast.lsp.reports import ReportNames
from faultcast.lsp.scoring import DocumentReader
from faultcast.lsp.text import split_lines
from faultcast.version import __version__

T = TypeVar("T")

DEBOUNCE_SECONDS = 0.25
WATCH_SECONDS = 1.0
_REPLY_SECONDS = 3.0


@dataclass
class _Document:
    place: Path
    reading: Reading | None = None
    saved: bool = True
    scoring: "asyncio.Task[None] | None" = None


class Server(LanguageServer):
    def __init__(self, model: str | None, names: ReportNames) -> None:
        # Whole texts: pygls applies partial edits to the wrong line after a form feed or U+2028.
        super().__init__("faultcast", __version__, types.TextDocumentSyncKind.Full, protocol_cls=Protocol)
        self.shut_down = False
        self._documents: dict[str, _Document] = {}
        self._preferences = Preferences()
        self._reader = DocumentReader(model, self._history_arrived, names)
        self._scoring_thread = ThreadPoolExecutor(max_workers=1)
        self._shown: set[str] = set()
        self._loop: asyncio.AbstractEventLoop

    def begin(self, params: types.InitializeParams) -> None:
        self._loop = asyncio.get_running_loop()
        self._watcher = self._loop.create_task(self._watch())
        try:
            self._preferences = msgspec.convert(params.initialization_options or {}, Preferences)
        except msgspec.ValidationError as error:
            self._say(f"the initialization options are wrong, so the defaults apply. {error}.")

    def opened(self, params: types.DidOpenTextDocumentParams) -> None:
        uri = params.text_document.uri
        if place := to_fs_path(uri):
            self._documents[uri] = _Document(Path(place))
            self._schedule(uri, 0)

    def changed(self, params: types.DidChangeTextDocumentParams) -> None:
        if document := self._documents.get(params.text_document.uri):
            document.saved = False
            self._schedule(params.text_document.uri, DEBOUNCE_SECONDS)

    def saved(self, params: types.DidSaveTextDocumentParams) -> None:
        if document := self._documents.get(params.text_document.uri):
            document.saved = True
            self._schedule(params.text_document.uri, 0)
        # What was saved may be what a hint in another document asked for.
        for uri, other in self._documents.items():
            if other.reading and any(remark.code in HINT_KINDS for remark in other.reading.remarks):
                self._schedule(uri, 0)

    def closed(self, params: types.DidCloseTextDocumentParams) -> None:
        uri = params.text_document.uri
        if document := self._documents.pop(uri, None):
            if document.scoring:
                document.scoring.cancel()
            self._scoring_thread.submit(self._reader.forget, document.place)
            self.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri=uri, diagnostics=[]))

    async def lenses(self, params: types.CodeLensParams) -> list[types.CodeLens]:
        features = await self._settled(params.text_document.uri)
        return features.lenses(params.text_document.uri) if features else []

    async def hints(self, params: types.InlayHintParams) -> list[types.InlayHint]:
        wishes = self.client_capabilities.text_document
        if wishes and wishes.code_lens is not None:
            return []
        features = await self._settled(params.text_document.uri)
        return features.hints(params.range) if features else []

    async def hover(self, params: types.HoverParams) -> types.Hover | None:
        wishes = self.client_capabilities.text_document
        formats = wishes and wishes.hover and wishes.hover.content_format
        markdown = formats and types.MarkupKind.Markdown in formats
        kind = types.MarkupKind.Markdown if markdown else types.MarkupKind.PlainText
        features = await self._settled(params.text_document.uri)
        return features.hover(params.position, kind) if features else None

    def explain(self, uri: str, line: int, character: int) -> None:
        """A click on a lens. Editors make links of Markdown in messages, so it holds our own words only."""
        features = self._features(uri)
        if message := features and features.summary(types.Position(line, character)):
            self.window_show_message(types.ShowMessageParams(type=types.MessageType.Info, message=message))

    async def actions(self, params: types.CodeActionParams) -> list[types.CodeAction]:
        uri = params.text_document.uri
        await self._settled(uri)
        reading = self._documents[uri].reading if uri in self._documents else None
        if reading is None or reading.lines != split_lines(self.workspace.get_text_document(uri).source):
            return []  # An edit made for another text would damage this one.
        line, codec, only = params.range.start.line, self.workspace.position_codec, params.context.only
        found = await self._aside(lambda: actions_at(uri, reading, line, codec))
        return [action for action in found if not only or (action.kind or "").startswith(tuple(only))]

    def show_step(self, uri: str, start: int, end: int) -> None:
        """Selects the lines, ready for the editor's own refactoring."""
        window = self.client_capabilities.window
        if uri in self._documents and window and window.show_document and window.show_document.support:
            self.window_show_document(
                types.ShowDocumentParams(uri, take_focus=True, selection=whole_lines(start, end))
            )
        else:
            message = f"Faultcast: the step is for lines {start + 1} to {end}."
            self.window_show_message(types.ShowMessageParams(type=types.MessageType.Info, message=message))

    def _schedule(self, uri: str, delay: float) -> None:
        document = self._documents[uri]
        if document.scoring:
            document.scoring.cancel()
        document.scoring = self._loop.create_task(self._score(uri, document, delay))

    async def _score(self, uri: str, document: _Document, delay: float) -> None:
        await asyncio.sleep(delay)
        current = self.workspace.get_text_document(uri)
        text, version, last, saved = current.source, current.version, document.reading, document.saved
        uris = [*self.workspace.folders] or [self.workspace.root_uri]
        folders = [Path(path) for folder in uris if folder and (path := to_fs_path(folder))]
        try:
            reading = await self._aside(lambda: self._reader.read(document.place, text, folders, last, saved))
        except Exception as error:
            self._complain(error)
            reading = Reading(split_lines(text))
        document.reading = reading
        for notice in reading.notices:
            self._say(notice, quietly=True)
        diagnostics = Features(reading, self._preferences, self.workspace.position_codec).diagnostics()
        self.text_document_publish_diagnostics(
            types.PublishDiagnosticsParams(uri=uri, diagnostics=diagnostics, version=version)
        )
        wishes = self.client_capabilities.workspace
        if wishes and wishes.code_lens and wishes.code_lens.refresh_support:
            self.workspace_code_lens_refresh(None)
        elif wishes and wishes.inlay_hint and wishes.inlay_hint.refresh_support:
            self.workspace_inlay_hint_refresh(None)

    async def _settled(self, uri: str) -> Features | None:
        """After any scoring that is under way, unless that takes long."""
        deadline = self._loop.time() + _REPLY_SECONDS
        while (document := self._documents.get(uri)) and document.scoring and not document.scoring.done():
            if self._loop.time() >= deadline:
                break
            await asyncio.wait([document.scoring], timeout=deadline - self._loop.time())
        return self._features(uri)

    def _features(self, uri: str) -> Features | None:
        document = self._documents.get(uri)
        if document is None or document.reading is None:
            return None
        reading = document.reading.moved_to(split_lines(self.workspace.get_text_document(uri).source))
        return Features(reading, self._preferences, self.workspace.position_codec)

    async def _aside(self, work: Callable[[], T]) -> T:
        return await self._loop.run_in_executor(self._scoring_thread, work)

    async def _watch(self) -> None:
        """Commits, checkouts and edits to the settings happen outside the editor."""
        while True:
            await asyncio.sleep(WATCH_SECONDS)
            if await self._aside(self._reader.is_stale):
                self._shown.clear()
                self._score_all()

    def _history_arrived(self, error: Exception | None) -> None:
        """Called from the thread that read it."""
        if error:
            self._loop.call_soon_threadsafe(self._complain, error)
        self._loop.call_soon_threadsafe(self._score_all)

    def _score_all(self) -> None:
        for uri in self._documents:
            self._schedule(uri, 0)

    def _complain(self, error: Exception) -> None:
        ours = f"internal error: {type(error).__name__}: {error}. Please report it."
        self._say(str(error) if isinstance(error, FaultcastError) else ours)

    def _say(self, message: str, *, quietly: bool = False) -> None:
        """Once, not at each keystroke."""
        if message in self._shown:
            return
        self._shown.add(message)
        if quietly:
            self.window_log_message(types.LogMessageParams(type=types.MessageType.Info, message=message))
        else:
            shown = types.ShowMessageParams(type=types.MessageType.Warning, message=f"Faultcast: {message}")
            self.window_show_message(shown)
