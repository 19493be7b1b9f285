"""Which functions of a few files may call which. It goes by names alone, so it errs towards yes."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from faultcast.code.hints.edited import code_in, names_in, names_of
from faultcast.code.source.units import Function
from faultcast.code.source.versions import Version


class _Entry(NamedTuple):
    function: Function
    own: set[bytes]
    used: set[bytes]


class Reach:
    def __init__(self, versions: Iterable[Version]) -> None:
        self._entries: dict[int, _Entry] = {}
        for version in {id(each): each for each in versions}.values():
            lines = version.text.split(b"\n")
            for function in version.file.functions:
                used = names_in(*code_in(lines[function.start_line - 1 : function.end_line]))
                self._entries[id(function)] = _Entry(function, names_of(function), used - names_of(function))

    def with_callers(self, functions: Iterable[Function]) -> list[Function]:
        return self._spread(functions, lambda entry: entry.own, lambda entry: entry.used)

    def with_callees(self, functions: Iterable[Function]) -> list[Function]:
        return self._spread(functions, lambda entry: entry.used, lambda entry: entry.own)

    def _spread(
        self,
        functions: Iterable[Function],
        sends: Callable[[_Entry], set[bytes]],
        takes: Callable[[_Entry], set[bytes]],
    ) -> list[Function]:
        found = {id(function): self._entries[id(function)] for function in functions}
        latest = dict(found)
        while latest:
            names = set[bytes]().union(*map(sends, latest.values()))
            latest = {key: e for key, e in self._entries.items() if key not in found and names & takes(e)}
            found |= latest
        return [entry.function for entry in found.values()]
