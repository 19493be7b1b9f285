"""From a project's files to its early estimate."""

import math
import os
from collections.abc import Iterable, Iterator, Sequence

from faultcast.cache import Cache
from faultcast.code.estimate.counting import FileCounts, count_file
from faultcast.code.estimate.formula import COEFFICIENTS, by_nesting, expected_defects, terms
from faultcast.code.project.files import Project
from faultcast.code.project.selection import within
from faultcast.code.results.estimate import EstimateResult, ModuleEstimate
from faultcast.code.source.batch import Source, analyse_many
from faultcast.code.source.decoding import Unreadable
from faultcast.code.source.languages import knowledge_of
from faultcast.code.source.tables import Layout
from faultcast.code.source.units import Skipped, SourceFile
from faultcast.documents.model_error import did_you_mean, quoted
from faultcast.documents.reading import as_number
from faultcast.errors import FaultcastError
from faultcast.progress import Progress, silent
from faultcast.settings import Settings

PROGRAM_TYPES = tuple(COEFFICIENTS)

_NAMES = [f"z{number}" for number in range(1, 10)]


def estimate(
    path: str | os.PathLike[str],
    *,
    program_type: str = "computation",
    gamma: float | None = None,
    run_seconds: float | None = None,
    rev: str | None = None,
    progress: Progress = silent,
) -> EstimateResult:
    """Count z1 to z9 in the product code under `path`, and weigh them for the type of program."""
    _check_options(program_type, gamma, run_seconds)
    skipped: list[Skipped] = []
    with Project(path, rev) as project:
        gamma = project.settings.gamma if gamma is None else gamma
        files = list(_counted_files(project, skipped, progress))
        paths = _neighbours(project) if project.repository is None and project.scope else project.paths()
        namespaces = {name for _, _, found in files for name in found.namespaces}
        layout = Layout(project.root.name, paths, project.read, namespaces)
        owns = {
            language: knowledge_of(language, "tables").ESTIMATE.own_modules(layout)
            for language in {file.language for _, file, _ in files}
        }
    if not files:
        why = f" {skipped[0].path} was skipped: {skipped[0].reason}." if skipped else ""
        raise FaultcastError(
            f"{os.fspath(path)} holds no source that can be counted.{why} Name a source file or a folder."
        )
    modules = []
    for name, file, found in files:
        own_imports = sum(module.startswith(".") or owns[file.language](module) for module in found.imports)
        counts = _counts(found, own_imports)
        defects = expected_defects(counts, program_type)
        modules.append(
            ModuleEstimate(name, file.language, file.metrics.loc, found.deepest, _named(counts), defects)
        )
    totals = [math.fsum(module.counts[name] for module in modules) for name in _NAMES]
    result = estimate_from_counts(totals, program_type=program_type, gamma=gamma, run_seconds=run_seconds)
    result.halstead_defects = math.fsum(file.metrics.halstead_volume for _, file, _ in files) / 3000
    result.modules = sorted(modules, key=lambda module: (-module.expected_defects, module.path))
    result.skipped = sorted(skipped, key=lambda entry: entry.path)
    # In C and C++, macros trip the parser in healthy code.
    if damaged := [name for name, file, _ in files if file.damaged and file.language not in ("c", "cpp")]:
        more = f" and {len(damaged) - 1:,} more" if len(damaged) > 1 else ""
        result.notices.append(f"Syntax errors may have cost some counts in {quoted(damaged[0])}{more}.")
    return result


def estimate_from_counts(
    counts: Sequence[float],
    *,
    program_type: str = "computation",
    gamma: float | None = None,
    run_seconds: float | None = None,
) -> EstimateResult:
    """`counts` are z1 to z9, with z1 and z9 already weighted."""
    _check_options(program_type, gamma, run_seconds)
    gamma = Settings().gamma if gamma is None else gamma
    if len(counts) != len(_NAMES):
        raise FaultcastError(f"Give nine counts, z1 to z9, and not {len(counts):,}.")
    counts = [
        as_number(count, name, least=-1e100 if name in ("z1", "z9") else 0)
        for name, count in zip(_NAMES, counts, strict=True)
    ]
    defects, products = expected_defects(counts, program_type), terms(counts, program_type)
    total = math.fsum(products)
    return EstimateResult(
        schema=1,
        program_type=program_type,
        counts=_named(counts),
        coefficients=_named(COEFFICIENTS[program_type]),
        terms=_named(products),
        expected_defects=defects,
        by_program_type={name: expected_defects(counts, name) for name in PROGRAM_TYPES},
        halstead_defects=None,
        gamma=gamma,
        reliability=math.exp(-gamma * defects),
        unreliability=-math.expm1(-gamma * defects),
        run_seconds=run_seconds,
        failure_rate=gamma * defects / run_seconds if run_seconds else None,
        modules=[],
        skipped=[],
        notices=[f"The terms sum to {total:.3g}, which is reported as 0 defects."] if total < 0 else [],
    )


def _check_options(program_type: str, gamma: float | None, run_seconds: float | None) -> None:
    if program_type not in COEFFICIENTS:
        advice = did_you_mean(program_type, PROGRAM_TYPES) or f" The types are {', '.join(PROGRAM_TYPES)}."
        raise FaultcastError(f"Unknown type of program {quoted(program_type)}.{advice}")
    if gamma is not None:
        as_number(gamma, "gamma", most=1)
    if run_seconds is not None:
        as_number(run_seconds, "run_seconds", least=1e-30)


def _neighbours(project: Project) -> list[str]:
    """A lone file outside a repository may import what lies beside it."""
    try:
        names = os.listdir(project.root)
    except OSError:
        return []
    packages = (f"{name}/__init__.py" for name in names)
    return [*names, *(path for path in packages if os.path.isfile(project.root / path))]


def _counted_files(
    project: Project, skipped: list[Skipped], progress: Progress
) -> Iterator[tuple[str, SourceFile, FileCounts]]:
    wanted = (name for name in project.paths() if within(name, project.scope))
    found = [project.source(name) for name in wanted if project.selection.is_product(name)]
    skipped += [item for item in found if isinstance(item, Skipped)]
    sources = [item for item in found if isinstance(item, Source)]
    # Worker processes go first, so a file that would crash or hang the parser is never parsed here.
    outcomes = analyse_many(
        sources,
        cache=Cache.open(False),
        links=False,
        details=False,
        max_bytes=project.settings.max_file_size,
        progress=progress,
    )
    for done, source in enumerate(sources, 1):
        file = outcomes[source.path]
        if isinstance(file, Skipped):
            skipped.append(file)
        elif project.selection.left_out(source.path, file) is None:
            try:
                yield source.path, file, count_file(source.path, file.language, source.load())
            except (Unreadable, OSError) as error:
                skipped.append(Skipped(source.path, str(error)))
        progress("Counting", done, len(sources))


def _counts(found: FileCounts, own_imports: int) -> list[float]:
    return [
        by_nesting(filter(None, found.conditionals), found.deepest),
        found.conditionals.count(0),
        own_imports,
        len(found.imports) - own_imports,
        found.input_output,
        found.arithmetic,
        found.data_handling,
        found.comment_lines,
        by_nesting((loop.level for loop in found.loops if not loop.has_conditional), found.deepest),
    ]


def _named(values: Iterable[float]) -> dict[str, float]:
    return dict(zip(_NAMES, map(float, values), strict=True))
