"""Read the graph off the solved program."""

from collections import defaultdict
from collections.abc import Sequence

from faultcast.code.calls.entries import reach
from faultcast.code.calls.graph import Call, CallGraph, SiteCounts
from faultcast.code.calls.resolve.accesses import HiddenCalls
from faultcast.code.calls.resolve.guesses import CALLBACK_WEIGHT, Guesses, runs
from faultcast.code.calls.resolve.program import Program
from faultcast.code.calls.resolve.solver import Solver, is_unknown_method
from faultcast.code.source.links import facts
from faultcast.code.source.links.expressions import last_name
from faultcast.code.source.links.facts import Expression
from faultcast.code.source.links.model import OUTSIDE, Accessor, CallSite, CodeBlock, Unit, Value, View


def collect_graph(program: Program, solver: Solver) -> CallGraph:
    return _Collector(program, solver).graph()


class _Collector:
    def __init__(self, program: Program, solver: Solver) -> None:
        self._program = program
        self._solver = solver
        self._weights: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        """By caller, then callee."""
        self._certain: set[tuple[int, int]] = set()
        self._unresolved: set[str] = set()
        self._as_script: dict[tuple[int, int], bool] = {}
        self._guesses = Guesses(program, solver)
        self._functions = [
            block for unit in program.units for block in unit.blocks if block.scope.function >= 0
        ]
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
            self._guesses.note_tables(unit)
        called = {
            callee for caller, weights in self._weights.items() for callee in weights if callee != caller
        }
        for caller, callee, weight in self._guesses.calls(called):
            self._weights[caller][callee] += weight
        return CallGraph(
            nodes=program.nodes,
            calls=[
                Call(
                    caller,
                    callee,
                    weights[callee],
                    (caller, callee) in self._certain,
                    self._as_script.get((caller, callee), False),
                )
                for caller, weights in sorted(self._weights.items())
                for callee in weights
            ],
            entries=sorted(self._all_entries()),
            public=sorted({block.node for block in self._functions if block.unit.finder.is_public(block)}),
            call_sites=sum(count.total for count in counts.values()),
            resolved_sites=sum(count.resolved for count in counts.values()),
            external_sites=sum(count.external for count in counts.values()),
            languages=dict(sorted(counts.items())),
            imports=self._imports(),
            overrides=sorted({(method.node, base.node) for method, base in self._guesses.overrides}),
            namesakes=[f.node for f in self._functions if f.scope.name and f.scope.name in self._unresolved],
            is_package=bool(program.finder and program.finder.manifests),
        )

    def _join_calls(self, unit: Unit, counts: SiteCounts) -> None:
        known_names, guesses = self._program.member_names, self._guesses
        for call in unit.sites:
            site, values, block = call.site, call.values, call.block
            if block.scope.flags & facts.MACRO:
                continue
            functions = [value for value in values if type(value) is CodeBlock] if values else []
            if functions:
                certain = not site.flags & facts.BY_NAME and is_certain(block, site.callee, values)
                self._join(block.node, functions, site.weight, certain)
                if not certain:
                    guesses.note_uncertain(call, functions)
                if block.node == unit.first_node:
                    self._note_script(call, functions)
            elif site.flags & facts.RELAYED:
                functions = self._hooks.get(last_name(site.callee), [])
                self._join(block.node, functions, site.weight * len(functions))
            guesses.note_call(call, bool(functions))
            if site.flags & facts.IMPLICIT:
                continue
            if functions and not all(function.scope.flags & facts.ABSTRACT for function in functions):
                counts.resolved += 1
            elif values == (OUTSIDE,):
                counts.external += 1
            elif values and any(type(value) is View and value.is_type for value in values):
                continue  # A class without a constructor, or a conversion: no function runs.
            elif not functions and _leaves_project(call, known_names):
                counts.external += 1
            else:
                self._unresolved.add(last_name(site.callee))
            counts.total += 1

    def _join(self, caller: int, functions: list[CodeBlock], weight: float, certain: bool = False) -> None:
        """A site's weight is shared among the functions that it may run."""
        running = list(filter(runs, functions))
        if running:
            weights, share = self._weights[caller], weight / len(running)
            for function in running:
                weights[function.node] += share
                if certain:
                    self._certain.add((caller, function.node))
        if len(running) < len(functions):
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

    def _note_script(self, call: CallSite, functions: list[CodeBlock]) -> None:
        for edge in ((call.block.node, function.node) for function in functions):
            self._as_script[edge] = self._as_script.get(edge, True) and bool(
                call.site.flags & facts.AS_SCRIPT
            )

    def _imports(self) -> list[Call]:
        """Without those of files whose import leads to no call."""
        found = {edge: Call(*edge, CALLBACK_WEIGHT, certain=False) for edge in self._guesses.imports}
        for unit in self._program.units:
            for each in (facts.Import(0, "", 1.0), *unit.links.imports):
                for loaded in unit.finder.loads(unit, each.specifier):
                    edge = unit.blocks[each.scope].node, loaded.first_node
                    if edge[0] != edge[1] and (edge not in found or found[edge].weight <= each.weight):
                        found[edge] = Call(*edge, each.weight)
        importers: list[list[int]] = [[] for _ in self._program.nodes]
        for importer, loaded_node in found:
            importers[loaded_node].append(importer)
        active = reach(
            importers, (unit.first_node for unit in self._program.units if unit.first_node in self._weights)
        )
        return [found[edge] for edge in sorted(found) if edge[1] in active]

    def _all_entries(self) -> set[int]:
        entries = self._guesses.routes
        entries.update(block.node for block in self._functions if block.scope.flags & facts.ENTRY)
        if finder := self._program.finder:
            for unit in finder.units:
                if unit.blocks[0].scope.flags & facts.ENTRY or finder.is_script(unit):
                    entries.add(unit.first_node)
            for unit, expression in finder.declared_entries():
                values = self._solver.settled(unit.blocks[0], expression)
                entries.update(value.node for value in values if type(value) is CodeBlock)
        return entries


def is_certain(block: CodeBlock, callee: Expression, values: Sequence[Value]) -> bool:
    """Whether the source names what runs. Of a class, all the constructors run."""
    if len(values) == 1:
        return runs(values[0]) and _is_named(block, callee)
    functions = [value for value in values if type(value) is CodeBlock]
    classes = [value for value in values if type(value) is View]
    if len(functions) + len(classes) < len(values) or len(classes) > 1 or any(c.is_open for c in classes):
        return False
    if len(functions) > (len({function.scope.name for function in functions}) if classes else 1):
        return False
    return all(map(runs, functions)) and _is_named(block, callee)


def _is_named(block: CodeBlock, expression: Expression) -> bool:
    """Not so if it comes out of a collection, or from a parameter of no declared type."""
    while type(expression) is int or (type(expression) is list and expression[0] == facts.MEMBER):
        expression = (
            expression[1] if isinstance(expression, list) else block.unit.sites[expression].site.callee
        )
    if type(expression) is not str:
        return isinstance(expression, list) and expression[0] not in (facts.ITEM, facts.EACH, facts.EITHER)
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
