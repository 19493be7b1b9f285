"""One repository of a fleet: telling whether it has changed, and scanning it on a worker."""

import contextlib
import json
import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import msgspec

from faultcast.cache import default_folder, digest
from faultcast.code.fleet.jobs import FailedScan, ScanJob
from faultcast.code.fleet.listing import Member
from faultcast.code.fleet.store import file_name
from faultcast.code.history.git.remotes import fetch_into, head_at, is_sound
from faultcast.code.owners.codeowners import read_codeowners
from faultcast.code.owners.teams import UnknownOwner
from faultcast.code.project.files import Project
from faultcast.code.results.fleet import FleetFunction, RepositoryRisk
from faultcast.code.scanning.inputs import ScanOptions, gather
from faultcast.code.scanning.scan import analyse_repository, analyzer_stamp, scan_state
from faultcast.errors import FaultcastError


class ScanSummary(msgspec.Struct, gc=False):
    """What is kept of a scan. The whole results of an organisation would not fit in memory."""

    repository: RepositoryRisk | None
    """None if the owner that was asked for has nothing here."""
    functions: list[FleetFunction]
    repeatable: bool


def job_for(member: Member, options: ScanOptions, kept: int) -> ScanJob | FailedScan:
    """The key covers everything that the summary depends on."""
    try:
        if member.remote:
            options = replace(options, rev=_remote_head(member))
            state = digest(str(options.rev), analyzer_stamp(options.model or ""))
        else:
            with Project(member.source) as project:
                owners = read_codeowners(project.read)
                owned = (owners.content, str(owners.on_gitlab)) if owners else ()
                state = digest(scan_state(gather(project, options)), *owned)
    except FaultcastError as error:
        return FailedScan(str(error))
    except OSError as error:
        return FailedScan(f"{error.filename or member.name}: {error.strerror or error}.")
    name = member.name if member.remote else member.source
    return ScanJob(name, digest(state, member.name, str(kept), str(options.owner)), (member, options, kept))


def summarise(member: Member, options: ScanOptions, kept: int) -> bytes:
    try:
        summary = _summary(member, options, kept)
    except UnknownOwner:
        summary = ScanSummary(None, [], repeatable=True)
    # Not msgspec's JSON, which refuses a file name that is not UTF-8.
    return json.dumps(msgspec.to_builtins(summary)).encode()


def _summary(member: Member, options: ScanOptions, kept: int) -> ScanSummary:
    if member.remote:
        with _clone_of(member, str(options.rev), keep=options.cache) as clone:
            analysis = analyse_repository(clone, options)
    else:
        analysis = analyse_repository(member.source, options)
    result = analysis.result
    repository = RepositoryRisk(
        name=member.name,
        revision=result.revision,
        history=result.history,
        model=result.model,
        threshold=result.threshold,
        risk_means=result.risk_means,
        files=len(result.modules),
        lines=sum(module.metrics.loc for module in result.modules),
        functions=len(result.functions),
        flagged=sum(function.flagged for function in result.functions),
        expected_fixes=round(sum(function.risk for function in result.functions), 3),
        per_run=result.reliability.per_run,
        skipped=len(result.skipped),
        notices=result.notices,
        owners=result.owners,
    )
    functions = [
        FleetFunction(**msgspec.structs.asdict(function), repository=member.name)
        for function in result.functions[:kept]
    ]
    return ScanSummary(repository, functions, analysis.repeatable)


def read_summary(stored: bytes) -> ScanSummary:
    return msgspec.convert(json.loads(stored), ScanSummary)


def _remote_head(member: Member) -> str:
    if commit := head_at(member.source):
        return commit
    raise FaultcastError("It has no commit on its default branch. Push one, or take it off the list.")


@contextlib.contextmanager
def _clone_of(member: Member, commit: str, *, keep: bool) -> Iterator[Path]:
    """A bare clone. The URL is not kept on disk, since it may hold a password."""
    if keep:
        yield _updated_clone(member, commit)
        return
    with tempfile.TemporaryDirectory(prefix="faultcast-", ignore_cleanup_errors=True) as folder:
        fetch_into(Path(folder), member.source, commit)
        yield Path(folder)


def _updated_clone(member: Member, commit: str) -> Path:
    folder = _folder(member)
    try:
        fetch_into(folder, member.source, commit)
    except FaultcastError:
        if is_sound(folder):
            raise
        shutil.rmtree(folder, ignore_errors=True)
        fetch_into(_folder(member), member.source, commit)
    return folder


def _folder(member: Member) -> Path:
    folder = default_folder().absolute() / "clones-1" / f"{file_name(member.name)}.git"
    folder.mkdir(parents=True, exist_ok=True)
    return folder
