"""A reading as the protocol's diagnostics, lenses and hovers."""

from typing import Literal

import msgspec
from lsprotocol import types
from pygls.workspace import PositionCodec

from faultcast.lsp.reading import Mark, Reading, Remark
from faultcast.lsp.text import is_named, name_span
from faultcast.lsp.wording import hover_text, lens_title, risk_message
from faultcast.output.terminal import printable

EXPLAIN = "faultcast.explain"


class Preferences(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """The client's `initializationOptions`."""

    diagnostics: Literal["flagged", "worsened", "off"] = "flagged"
    lenses: Literal["all", "flagged", "off"] = "all"


class Features:
    def __init__(self, reading: Reading, preferences: Preferences, codec: PositionCodec) -> None:
        self._reading, self._preferences, self._codec = reading, preferences, codec

    def diagnostics(self) -> list[types.Diagnostic]:
        if self._preferences.diagnostics == "off":
            return []
        warning, information = types.DiagnosticSeverity.Warning, types.DiagnosticSeverity.Information
        found = [
            (
                self._lines(remark),
                types.DiagnosticSeverity[remark.severity],
                remark.code,
                printable(remark.message),
            )
            for remark in self._reading.remarks
            if remark.on_edit or self._preferences.diagnostics == "flagged"
        ]
        for mark in self._reading.marks:
            if mark.excuse:
                continue
            found += [(self._name(mark), warning, rule, message) for rule, message in mark.concerns]
            if mark.function.flagged and not mark.concerns and self._preferences.diagnostics == "flagged":
                found.append((self._name(mark), information, "risky", risk_message(mark)))
        return [
            types.Diagnostic(range=place, message=message, severity=severity, code=code, source="faultcast")
            for place, severity, code, message in found
        ]

    def lenses(self, uri: str) -> list[types.CodeLens]:
        lenses = []
        for mark in self._labelled():
            place, title = self._name(mark), lens_title(mark, self._reading)
            arguments = [uri, place.start.line, place.start.character]
            command = types.Command(title=title, command=EXPLAIN, arguments=arguments)
            lenses.append(types.CodeLens(range=place, command=command))
        return lenses

    def hints(self, within: types.Range) -> list[types.InlayHint]:
        """The lenses' words at the end of the line, for an editor that has no lenses."""
        return [
            types.InlayHint(
                position=types.Position(
                    mark.line, self._codec.client_num_units(self._reading.lines[mark.line])
                ),
                label=lens_title(mark, self._reading),
                padding_left=True,
            )
            for mark in self._labelled()
            if within.start.line <= mark.line <= within.end.line
        ]

    def hover(self, position: types.Position, kind: types.MarkupKind) -> types.Hover | None:
        """On a function's first line only: in its body, hovers belong to the language's own server."""
        mark = self._mark_at(position)
        if mark is None:
            return None
        text = hover_text(mark, self._reading, markdown=kind == types.MarkupKind.Markdown)
        return types.Hover(contents=types.MarkupContent(kind=kind, value=text))

    def summary(self, position: types.Position) -> str | None:
        mark = self._mark_at(position)
        return risk_message(mark) if mark else None

    def _labelled(self) -> list[Mark]:
        wanted = self._preferences.lenses
        # A lens on every small callback would bury the code.
        return [
            mark
            for mark in self._reading.marks
            if wanted != "off"
            and (mark.function.flagged or (wanted == "all" and is_named(mark.function.name)))
        ]

    def _mark_at(self, position: types.Position) -> Mark | None:
        """Of the functions that start on a line, the one whose name begins last before the position."""
        marks = [mark for mark in self._reading.marks if mark.line == position.line]
        begun = [mark for mark in marks if self._name(mark).start.character <= position.character]
        return max(begun or marks[:1], key=lambda mark: self._name(mark).start.character, default=None)

    def _name(self, mark: Mark) -> types.Range:
        return self._range(mark.line, mark.function.name)

    def _lines(self, remark: Remark) -> types.Range:
        last = len(self._reading.lines) - 1
        first, end = (self._range(min(n, last), None) for n in (remark.line, remark.line + remark.length - 1))
        return types.Range(first.start, end.end)

    def _range(self, number: int, name: str | None) -> types.Range:
        line = self._reading.lines[number]
        start, end = (self._codec.client_num_units(line[:column]) for column in name_span(line, name))
        return types.Range(start=types.Position(number, start), end=types.Position(number, end))
