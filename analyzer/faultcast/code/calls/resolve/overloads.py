"""Choose among functions of one name by the arguments of the call."""

from collections.abc import Callable

from faultcast.code.calls.resolve.lineage import lineage
from faultcast.code.source.links import facts
from faultcast.code.source.links.facts import Expression
from faultcast.code.source.links.model import OUTSIDE, CallSite, CodeBlock, Space, Values, View


class Overloads:
    def __init__(self, evaluate: Callable[[CodeBlock, Expression], Values]) -> None:
        self._evaluate = evaluate
        self._wanted: dict[tuple[CodeBlock, int], list[Space]] = {}

    def choose(self, call: CallSite, values: Values) -> Values:
        functions = [value for value in values if type(value) is CodeBlock]
        if len(functions) < 2 and OUTSIDE not in values:
            return values
        count = len(call.site.arguments) + len(call.site.keywords or ())
        chosen = [
            found for found in functions if 0 <= len(found.scope.parameters) - count <= found.scope.optional
        ]
        chosen = chosen or [found for found in functions if _takes_rest(found, count)]
        if not chosen and call.block.unit.dialect.family == "c":
            # Default arguments are given in the declaration, which may be in another file.
            chosen = [found for found in functions if len(found.scope.parameters) > count]
        if len({found.outer for found in chosen}) < len(chosen):
            chosen = self._by_type(call, chosen)
        return (*chosen, *(value for value in values if type(value) is not CodeBlock))

    def _by_type(self, call: CallSite, functions: list[CodeBlock]) -> list[CodeBlock]:
        """Only the project's own types tell overloads apart; between `int` and `String` all stay."""
        for position, expression in enumerate(call.site.arguments):
            wanted = [self._types_of(function, position) for function in functions]
            if all(types == wanted[0] for types in wanted):
                continue
            given = self._evaluate(call.block, expression)
            if not given or any(type(value) is CodeBlock for value in given):
                continue
            kinds = {kind for value in given if type(value) is View for kind in lineage(value.space, True)}
            pairs = list(zip(functions, wanted, strict=True))
            matching = [function for function, types in pairs if not kinds.isdisjoint(types)]
            functions = matching or [function for function, types in pairs if not types] or functions
        return functions

    def _types_of(self, function: CodeBlock, position: int) -> list[Space]:
        if (function, position) not in self._wanted:
            scope = function.scope
            name = scope.parameters[position] if position < len(scope.parameters) else ""
            values = self._evaluate(function, scope.declared.get(name))
            self._wanted[function, position] = [value.space for value in values if type(value) is View]
        return self._wanted[function, position]


def _takes_rest(function: CodeBlock, count: int) -> bool:
    return bool(function.scope.flags & facts.VARIADIC) and count >= len(function.scope.parameters) - 1
