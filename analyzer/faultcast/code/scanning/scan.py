"""A scan from start to end."""

import contextlib
import importlib.util
import os
from pathlib import Path
from typing import TYPE_CHECKING

import msgspec

from faultcast.cache import Cache, code_stamp, digest
from faultcast.code.owners.codeowners import read_codeowners
from faultcast.code.owners.teams import add_owners, keep_owner
from faultcast.code.project.files import Project
from faultcast.code.project.selection import within
from faultcast.code.results.scan import ScanResult
from faultcast.code.risk.wanted import DEFAULT_MODEL
from faultcast.code.scanning.inputs import ScanInputs, ScanOptions, gather
from faultcast.code.source import PARSER_SETUP
from faultcast.code.source.batch import parsers_stamp
from faultcast.collector import collector_paused
from faultcast.progress import Progress, silent
from faultcast.workers.processes import warming_up

if TYPE_CHECKING:
    from faultcast.code.coverage.reading import Coverage
    from faultcast.code.scanning.analysis import Analysis

__all__ = ["ScanOptions", "analyse_repository", "analyzer_stamp", "scan_repository", "scan_state"]


def analyse_repository(
    path: str | os.PathLike[str], options: ScanOptions | None = None, progress: Progress = silent
) -> "Analysis":
    """The result together with what it was made from."""
    options = options or ScanOptions()
    with collector_paused(), Project(path, options.rev) as project:
        coverage = _read_coverage(project, options)
        analysis = _analysed(gather(project, options), progress)
        _add_owners(analysis.result, project, options)
        _add_coverage(analysis.result, coverage)
        _add_lint(analysis.result, project, options)
        return analysis


def scan_repository(
    path: str | os.PathLike[str], options: ScanOptions | None = None, progress: Progress = silent
) -> ScanResult:
    """The result alone, which the cache holds for as long as nothing changes."""
    options = options or ScanOptions()
    if options.crashes:  # They change the shares of failures.
        return analyse_repository(path, options, progress).result
    with collector_paused(), Project(path, options.rev) as project:
        coverage = _read_coverage(project, options)
        result = _cached_result(project, options, progress)
        _add_owners(result, project, options)
        _add_coverage(result, coverage)
        _add_lint(result, project, options)
        return result


def _cached_result(project: Project, options: ScanOptions, progress: Progress) -> ScanResult:
    cache, slot = (
        Cache.open(options.cache),
        digest(os.fsencode(project.root), project.scope, str(options.rev)),
    )
    stored = cache.get("scan", slot, _Stored)
    # Most commits change code, and a parser takes longer to start than the files take to list.
    is_stale = stored is None or stored.revision != project.revision
    with warming_up(PARSER_SETUP) if is_stale else contextlib.nullcontext():
        inputs = gather(project, options)
        state = scan_state(inputs)
        if stored and stored.state == state and stored.every_score >= options.every_score:
            return msgspec.msgpack.decode(stored.result, type=ScanResult)
        analysis = _analysed(inputs, progress)
    if analysis.repeatable:
        kept = {"state": state, "revision": project.revision, "every_score": options.every_score}
        cache.put("scan", slot, kept | {"result": analysis.result})
        cache.prune()
    return analysis.result


def _analysed(inputs: ScanInputs, progress: Progress) -> "Analysis":
    from faultcast.code.scanning.reading import read_project

    _refuse_bad_inputs(inputs)
    with read_project(inputs, progress) as reading:
        # This late, so that it loads while a worker resolves the calls.
        from faultcast.code.scanning.analysis import analyse

        return analyse(inputs, reading, progress)


def _refuse_bad_inputs(inputs: ScanInputs) -> None:
    """At once, and not after the code has been read."""
    if inputs.model_name != DEFAULT_MODEL:
        from faultcast.code.risk.models import load_model

        load_model(inputs.model_name)
    if inputs.options.crashes:
        from faultcast.code.crashes.counting import check_readable

        check_readable(inputs.options.crashes)


def _add_owners(result: ScanResult, project: Project, options: ScanOptions) -> None:
    if codeowners := read_codeowners(project.read):
        add_owners(result, codeowners)
    if options.owner is not None:
        keep_owner(result, options.owner)


def _read_coverage(project: Project, options: ScanOptions) -> "Coverage | None":
    """Before the scan, so that a bad report is refused at once."""
    if not options.coverage and not project.settings.coverage:
        return None
    from faultcast.code.coverage.reading import read_coverage

    return read_coverage(project, options.coverage)


def _add_coverage(result: ScanResult, coverage: "Coverage | None") -> None:
    if coverage:
        from faultcast.code.coverage.risky import risky_and_untested

        result.coverage = risky_and_untested(result.functions, coverage) if coverage.reports else None
        result.notices += coverage.notices()


def _add_lint(result: ScanResult, project: Project, options: ScanOptions) -> None:
    if options.lint:
        from faultcast.code.lint.backlog import rank_warnings
        from faultcast.code.lint.reading import LintReader

        warnings = LintReader(project.root, project.paths(), result.notices).read_files(options.lint)
        owned = {module.path for module in result.modules}
        shown = (
            w for w in warnings if within(w.path, project.scope) and (not options.owner or w.path in owned)
        )
        result.lint = rank_warnings(shown, result.functions)


class _Stored(msgspec.Struct):
    state: str
    revision: str | None
    every_score: bool
    result: msgspec.Raw


def scan_state(inputs: ScanInputs) -> str:
    """Everything that a result depends on."""
    if inputs.cache.folder is None:
        return ""
    project = inputs.project
    return digest(
        analyzer_stamp(inputs.model_name),
        *(str(project.revision), str(project.repository and project.repository.shallow), inputs.refs),
        *(
            repr(project.settings),
            repr(project.subprojects.written()),
            repr(inputs.skipped),
            repr(inputs.left_out),
            repr(inputs.manifests),
        ),
        *(f"{source.key} {source.path}" for source in inputs.sources),
    )


def analyzer_stamp(model_name: str) -> str:
    """Our code, the parsers, the built-in weights, and the model that is named."""
    model = b""
    with contextlib.suppress(OSError):
        model = Path(model_name).read_bytes() if os.path.isfile(model_name) else b""
    models = importlib.util.find_spec("faultcast_models")  # Importing it would load NumPy.
    assert models and models.origin
    weights = os.path.dirname(models.origin)
    return digest(code_stamp(""), code_stamp(weights), parsers_stamp(), model_name, model)
