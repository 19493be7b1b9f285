"""An editor for tests: pygls's language client, talking to a real `faultcast lsp` process."""

import asyncio
import os
import sys
from collections import defaultdict

from lsprotocol import types
from pygls.lsp.client import LanguageClient

from tests.processes import PATIENCE_SECONDS


class Editor:
    def __init__(self, folder, *, encoding="utf-16", lenses=True, options=None, env=None, arguments=()):
        self.folder = folder
        self.messages = []
        self._published = defaultdict(list)
        self._versions = {}
        self._loop = asyncio.new_event_loop()
        self.client = LanguageClient("tests", "1")
        self.client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(
            lambda params: self._published[params.uri].append(params)
        )
        self.client.feature(types.WINDOW_SHOW_MESSAGE)(lambda params: self.messages.append(params.message))
        self.client.feature(types.WINDOW_LOG_MESSAGE)(lambda params: None)
        command = sys.executable, "-m", "faultcast", "lsp", "--stdio", *arguments
        self._run(lambda: self.client.start_io(*command, env={**os.environ, **(env or {})}))
        capabilities = types.ClientCapabilities(
            general=types.GeneralClientCapabilities(position_encodings=[encoding]),
            text_document=types.TextDocumentClientCapabilities(
                hover=types.HoverClientCapabilities(content_format=[types.MarkupKind.Markdown]),
                code_lens=types.CodeLensClientCapabilities() if lenses else None,
            ),
        )
        params = types.InitializeParams(
            capabilities, root_uri=folder.as_uri(), initialization_options=options
        )
        self.capabilities = self._run(lambda: self.client.initialize_async(params)).capabilities
        self.client.initialized(types.InitializedParams())

    def __enter__(self):
        return self

    def __exit__(self, *details):
        self._run(lambda: self.client.shutdown_async(None))
        self.client.exit(None)
        self._run(self.client.stop)
        self._loop.close()
        assert self.client._server.returncode == 0
        assert not [message for message in self.messages if "internal error" in message]

    def open(self, name, text=None):
        text = (self.folder / name).read_text() if text is None else text
        self._versions[name] = self._versions.get(name, 0) + 1
        item = types.TextDocumentItem(self._id(name).uri, "", self._versions[name], text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        self.wait(lambda: not any("so far" in title for title in self.titles(name).values()))

    def type(self, name, text):
        self._versions[name] += 1
        document = types.VersionedTextDocumentIdentifier(version=self._versions[name], uri=self._id(name).uri)
        change = types.TextDocumentContentChangeWholeDocument(text)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    def close(self, name):
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self._id(name)))
        self.wait(lambda: self.published(name)[-1].version is None)

    def published(self, name):
        return self._published[self._id(name).uri]

    def diagnostics(self, name):
        """Those of the latest text."""
        self.wait(lambda: self.published(name) and self.published(name)[-1].version == self._versions[name])
        return list(self.published(name)[-1].diagnostics)

    def codes(self, name):
        """Without the spots, whose places hang on the model's weights."""
        return [
            (found.range.start.line, found.code) for found in self.diagnostics(name) if found.code != "spot"
        ]

    def lenses(self, name):
        self.diagnostics(name)
        return self._run(
            lambda: self.client.text_document_code_lens_async(types.CodeLensParams(self._id(name)))
        )

    def titles(self, name):
        return {lens.range.start.line: lens.command.title for lens in self.lenses(name)}

    def hints(self, name, first, last):
        lines = types.Range(types.Position(first, 0), types.Position(last, 0))
        params = types.InlayHintParams(self._id(name), lines)
        return list(self._run(lambda: self.client.text_document_inlay_hint_async(params)))

    def hover(self, name, line, character=0):
        params = types.HoverParams(self._id(name), types.Position(line, character))
        found = self._run(lambda: self.client.text_document_hover_async(params))
        return found and found.contents.value

    def actions(self, name, line):
        self.diagnostics(name)
        place = types.Range(types.Position(line, 0), types.Position(line, 0))
        params = types.CodeActionParams(self._id(name), place, types.CodeActionContext([]))
        return list(self._run(lambda: self.client.text_document_code_action_async(params)))

    def save(self, name, text):
        (self.folder / name).write_text(text)
        self.client.text_document_did_save(types.DidSaveTextDocumentParams(self._id(name)))

    def click(self, lens):
        params = types.ExecuteCommandParams(lens.command.command, lens.command.arguments)
        self._run(lambda: self.client.workspace_execute_command_async(params))
        return self.messages.pop()

    def wait(self, condition):
        deadline = self._loop.time() + PATIENCE_SECONDS
        while not condition():
            assert self._loop.time() < deadline, self.messages
            self._run(lambda: asyncio.sleep(0.03))

    def _id(self, name):
        return types.TextDocumentIdentifier((self.folder / name).as_uri())

    def _run(self, begin):
        async def patiently():
            return await asyncio.wait_for(begin(), PATIENCE_SECONDS)

        return self._loop.run_until_complete(patiently())
