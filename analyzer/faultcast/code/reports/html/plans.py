"""The plan of every folder, file and owner, so that the page shows what `plan` would say of each."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from faultcast.code.owners.teams import NOBODY
from faultcast.code.plan.ordering import ranked
from faultcast.code.plan.planning import STEPS, Planner
from faultcast.code.reports.plan import evidence_of
from faultcast.code.results.plan import Step
from faultcast.code.results.scan import FunctionRisk, ModuleRisk, ScanResult
from faultcast.output.terminal import printable

MOST_FUNCTIONS = 5000
"""Only so many of the riskiest are searched for the steps of a part. The page says so where it matters."""

Part = tuple[str, str]
"""A path and an owner. Either is empty for all."""


@dataclass(frozen=True)
class Plans:
    best: dict[Part, list[Step]]
    others: list[Step]
    """Every step that was found in a function, chosen or not."""

    @property
    def whole(self) -> list[Step]:
        return self.best["", ""]

    def data(self) -> dict[str, object]:
        chosen = (step for steps in self.best.values() for step in steps)
        steps = {_identity(step): step for step in ranked([*self.others, *chosen])}
        numbers = {identity: number for number, identity in enumerate(steps)}
        return {
            "steps": list(map(_step, steps.values())),
            "others": sorted({numbers[_identity(step)] for step in self.others}),
            "best": [
                (printable(path), printable(owner), [numbers[_identity(step)] for step in best])
                for (path, owner), best in self.best.items()
                if best
            ],
            "searched": MOST_FUNCTIONS,
        }


def plan_every_part(planner: Planner, result: ScanResult) -> Plans:
    riskiest = result.functions[:MOST_FUNCTIONS]
    others = planner.function_steps(riskiest, MOST_FUNCTIONS) + planner.duplicate_steps(result.modules)
    parts = {module.path: list(_parts_holding(module, bool(result.owners))) for module in result.modules}
    functions: dict[Part, list[FunctionRisk]] = defaultdict(list)
    modules: dict[Part, list[ModuleRisk]] = defaultdict(list)
    for function in riskiest:
        for part in parts[function.path]:
            functions[part].append(function)
    for module in result.modules:
        for part in parts[module.path]:
            modules[part].append(module)
    best = {part: planner.best(members, modules[part], STEPS) for part, members in functions.items()}
    return Plans(best | {("", ""): planner.plan().steps}, others)


def _parts_holding(module: ModuleRisk, has_owners: bool) -> Iterator[Part]:
    names = module.path.split("/")
    for depth in range(len(names) + 1):
        for owner in ("", *(module.owners or [NOBODY] * has_owners)):
            yield "/".join(names[:depth]), owner


def _identity(step: Step) -> tuple[str, int, str]:
    return step.path, step.start_line, step.message


def _step(step: Step) -> dict[str, object]:
    return {
        "path": printable(step.path),
        "function": step.function and printable(step.function),
        "start_line": step.start_line,
        "end_line": step.end_line,
        "message": printable(step.message),
        "evidence": list(map(printable, evidence_of(step))),
    }
