"""Listing what a scan will read, before any of it is analysed."""

from dataclasses import dataclass

from faultcast.cache import Cache
from faultcast.code.history.git.objects import list_refs
from faultcast.code.project.files import Project
from faultcast.code.risk.wanted import wanted_model
from faultcast.code.source.batch import Source
from faultcast.code.source.languages import is_manifest, language_of
from faultcast.code.source.roles import role_of
from faultcast.code.source.units import LeftOut, Skipped


@dataclass(frozen=True)
class ScanOptions:
    rev: str | None = None
    model: str | None = None
    jobs: int | None = None
    cache: bool = True
    coverage: tuple[str, ...] = ()
    """Coverage reports, in place of those of the settings."""
    owner: str | None = None
    crashes: tuple[str, ...] = ()
    """Logs that hold stack traces."""
    lint: tuple[str, ...] = ()
    """Linters' reports."""
    every_score: bool = True
    """Also score with the built-in models that do not give the risk. Few reports show those."""


@dataclass(frozen=True)
class ScanInputs:
    project: Project
    options: ScanOptions
    cache: Cache
    model_name: str
    sources: list[Source]
    skipped: list[Skipped]
    left_out: list[LeftOut]
    """By their paths. A header may leave out one of `sources` too."""
    manifests: dict[str, bytes]
    refs: str
    """Today's branches; empty for a scan of a given revision, which must not know them."""


def gather(project: Project, options: ScanOptions) -> ScanInputs:
    paths = project.paths()
    reasons = {path: project.selection.left_out(path) for path in paths if language_of(path)}
    found = [project.source(path) for path, reason in reasons.items() if reason is None]
    wanted = [path for path in paths if is_manifest(path) and role_of(path) == "product"]
    return ScanInputs(
        project=project,
        options=options,
        cache=Cache.open(options.cache),
        model_name=wanted_model(options.model, project.settings, project.root),
        sources=[item for item in found if isinstance(item, Source)],
        skipped=[item for item in found if isinstance(item, Skipped)],
        left_out=[*filter(None, reasons.values()), *project.unwalked],
        manifests={path: content for path in wanted if (content := project.read(path))},
        refs=list_refs(project.repository) if project.repository and options.rev is None else "",
    )
