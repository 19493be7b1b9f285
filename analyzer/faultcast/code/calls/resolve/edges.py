"""Read the graph off the solved program."""

from collections import defaultdict
from collections.abc import Sequence

from faultcast.code.calls.graph import Call, CallGraph, SiteCounts
from faultcast.code.calls.resolve.accesses import HiddenCalls
from faultcast.code.calls.resolve.program import Program
from faultcast.code.calls.resolve.solver import Solver, is_unknown_method
from faultcast.code.source.links import facts
from faultcast.code.source.links.expressions import last_name
from faultcast.code.source.links.facts import Expression
from faultcast.code.source.links.model import OUTSIDE, Accessor, CallSite, CodeBlock, Unit, Value, View
from faultcast.code.source.syntax import words

CALLBACK_WEIGHT = 0.5
"""A function that is handed to code we cannot see may or may not run."""

_ONLY_INSPECT = words(
    "wraps update_wrapper isinstance issubclass getattr hasattr setattr callable id type repr print cast"
    " signature getdoc getsource iscoroutinefunction property staticmethod classmethod append add"
)


def collect_graph(program: Program, solver: Solver) -> CallGraph:
    return _Collector(program, solver).graph()


class _Collector:
    def __init__(self, program: Program, solver: Solver) -> None:
        self._program = program
        self._solver = solver
        self._weights: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        """By caller, then callee."""
        self._certain: set[tuple[int, int]] = set()
        self._handed_on: list[tuple[int, int, float]] = []
        self._entries: set[int] = set()
        self._functions = [
            block for unit in program.units for block in unit.blocks if block.scope.function >= 0
        ]
        self._function_names = {block.scope.name for block in self._functions} - {""}
        self._hooks: dict[str, list[CodeBlock]] = defaultdict(list)
        for block in self._functions:
            if block.scope.flags & facts.HOOK:
                self._hooks[block.scope.name].append(block)
        self._macro_calls: dict[CodeBlock, list[CallSite]] = defaultdict(list)

    def graph(self) -> CallGraph:
        program = self._program
        for unit in program.units:
            for call in unit.sites:
                if call.block.scope.flags & facts.MACRO:
                    self._macro_calls[call.block].append(call)
        counts: dict[str, SiteCounts] = defaultdict(SiteCounts)
        hidden_calls = HiddenCalls(program, self._solver)
        for unit in program.units:
            for block, owner, functions, weight in hidden_calls.run_by(unit):
                self._join(block.node, functions, weight, is_certain(block, owner, functions))
            self._join_calls(unit, counts[unit.language])
            self._note_stored_functions(unit)
        self._join_closures()
        return CallGraph(
            nodes=program.nodes,
            calls=[
                Call(caller, callee, weights[callee], (caller, callee) in self._certain)
                for caller, weights in sorted(self._weights.items())
                for callee in weights
            ],
            entries=sorted(self._all_entries()),
            public=sorted({block.node for block in self._functions if block.unit.finder.is_public(block)}),
            call_sites=sum(count.total for count in counts.values()),
            resolved_sites=sum(count.resolved for count in counts.values()),
            external_sites=sum(count.external for count in counts.values()),
            languages=dict(sorted(counts.items())),
            is_package=any(finder.manifests for finder in program.finders),
        )

    def _join_calls(self, unit: Unit, counts: SiteCounts) -> None:
        known_names = self._program.member_names[unit.dialect.family]
        for call in unit.sites:
            site, values = call.site, call.values
            if call.block.scope.flags & facts.MACRO:
                continue
            functions = [value for value in values if type(value) is CodeBlock]
            if functions:
                self._join(
                    call.block.node, functions, site.weight, is_certain(call.block, site.callee, values)
                )
            elif site.flags & facts.RELAYED:
                functions = self._hooks.get(last_name(site.callee), [])
                self._join(call.block.node, functions, site.weight * len(functions))
            if site.flags & facts.IMPLICIT:
                continue
            if (site.arguments or site.keywords) and not site.flags & facts.DECORATOR:
                self._note_callbacks(call, is_followed=bool(functions))
            if functions and not all(function.scope.flags & facts.ABSTRACT for function in functions):
                counts.resolved += 1
            elif values == (OUTSIDE,):
                counts.external += 1
            elif any(type(value) is View and value.is_type for value in values):
                continue  # A class without a constructor, or a conversion: no function runs.
            elif not functions and _leaves_project(call, known_names):
                counts.external += 1
            counts.total += 1

    def _join(self, caller: int, functions: list[CodeBlock], weight: float, certain: bool = False) -> None:
        """A site's weight is shared among the functions that it may run."""
        callees = [function.node for function in functions if function.scope.function >= 0]
        if callees:
            weights, share = self._weights[caller], weight / len(callees)
            for callee in callees:
                weights[callee] += share
                if certain:
                    self._certain.add((caller, callee))
        if len(callees) < len(functions):
            self._expand_macros(caller, functions, weight)

    def _expand_macros(self, caller: int, functions: list[CodeBlock], weight: float) -> None:
        macros = [function for function in functions if function in self._macro_calls]
        for macro in macros:
            for call in self._macro_calls[macro]:
                for callee in call.values:
                    if type(callee) is not CodeBlock:
                        continue
                    if callee.scope.function >= 0:
                        self._weights[caller][callee.node] += weight * call.site.weight
                    elif callee in self._macro_calls and callee not in macros and len(macros) < 16:
                        macros.append(callee)

    def _note_callbacks(self, call: CallSite, is_followed: bool) -> None:
        site = call.site
        for expression in (*site.arguments, *site.keywords.values()) if site.keywords else site.arguments:
            functions = self._functions_named(call.block, expression)
            if not functions or (not is_followed and last_name(site.callee) in _ONLY_INSPECT):
                continue
            if site.flags & facts.ROUTE:
                self._entries.update(function.node for function in functions)
            elif not is_followed:
                self._join(call.block.node, functions, site.weight * CALLBACK_WEIGHT)
            else:
                self._handed_on += [(call.block.node, function.node, site.weight) for function in functions]

    def _note_stored_functions(self, unit: Unit) -> None:
        """Such as `action.sa_handler = on_signal`."""
        for store in unit.links.member_stores:
            block = unit.blocks[store.scope]
            if block.scope.kind == facts.FUNCTION:
                functions = self._functions_named(block, store.value)
                self._handed_on += [(block.node, function.node, 1.0) for function in functions]

    def _functions_named(self, block: CodeBlock, expression: Expression) -> list[CodeBlock]:
        """Only what is spelled like a function is evaluated: most arguments are data."""
        if type(expression) is list and expression[0] != facts.DEFINED:
            if expression[0] != facts.MEMBER or expression[2] not in self._function_names:
                return []
        elif type(expression) is not list and expression not in self._function_names:
            return []
        values = self._solver.settled(block, expression)
        return [value for value in values if type(value) is CodeBlock and value.scope.function >= 0]

    def _join_closures(self) -> None:
        """A function that is handed on, and whose call was not found, counts as run by who hands it on."""
        reached = self._entries.union(
            *(weights.keys() - {caller} for caller, weights in self._weights.items())
        )
        for caller, callee, weight in self._handed_on:
            if callee not in reached and caller != callee:
                self._weights[caller][callee] += weight * CALLBACK_WEIGHT
        reached.update(callee for _, callee, _ in self._handed_on)
        for block in self._functions:
            if block.scope.flags & facts.HANDED_ON and block.node not in reached:
                self._weights[block.unit.blocks[block.scope.parent].node][block.node] += CALLBACK_WEIGHT

    def _all_entries(self) -> set[int]:
        entries = self._entries
        entries.update(block.node for block in self._functions if block.scope.flags & facts.ENTRY)
        for finder in self._program.finders:
            for unit in finder.units:
                if unit.blocks[0].scope.flags & facts.ENTRY or finder.is_script(unit):
                    entries.add(unit.first_node)
            for unit, expression in finder.declared_entries():
                values = self._solver.settled(unit.blocks[0], expression)
                entries.update(value.node for value in values if type(value) is CodeBlock)
        return entries


def is_certain(block: CodeBlock, callee: Expression, values: Sequence[Value]) -> bool:
    """Whether the source names what runs. Of a class, all the constructors run."""
    functions = [value for value in values if type(value) is CodeBlock]
    classes = [value for value in values if type(value) is View]
    if len(functions) + len(classes) < len(values) or len(classes) > 1 or any(c.is_open for c in classes):
        return False
    if len(functions) > (len({function.scope.name for function in functions}) if classes else 1):
        return False
    if any(function.scope.flags & facts.ABSTRACT for function in functions):
        return False
    return _is_named(block, callee)


def _is_named(block: CodeBlock, expression: Expression) -> bool:
    """Not so if it comes out of a collection, or from a parameter of no declared type."""
    while type(expression) is int or (type(expression) is list and expression[0] == facts.MEMBER):
        expression = block.unit.sites[expression].site.callee if type(expression) is int else expression[1]
    if type(expression) is not str:
        return expression is not None and expression[0] not in (facts.ITEM, facts.EACH, facts.EITHER)
    home: CodeBlock | None = block
    while home is not None and expression not in home.scope.bindings:
        home = home.outer
    if home is None or home.scope.kind != facts.FUNCTION or expression not in home.scope.parameters:
        return True
    return home.cell(expression).fixed


def _leaves_project(call: CallSite, known_names: set[str]) -> bool:
    if OUTSIDE in call.values or is_unknown_method(call.site.callee, known_names):
        return True
    return any(type(value) is Accessor for value in call.values)
