"""The two sides of a change: what each version of its product files holds."""

from collections.abc import Iterable, Mapping

from faultcast.cache import Cache
from faultcast.code.check.comparison import Comparison
from faultcast.code.check.listing import Listing
from faultcast.code.history.git.repository import GitError
from faultcast.code.project.files import Project
from faultcast.code.source.batch import Source, analyse_many
from faultcast.code.source.languages import language_of
from faultcast.code.source.units import LeftOut, Skipped, SourceFile
from faultcast.progress import Progress
from faultcast.settings import CheckSettings


class Sides(Listing):
    """Files are analysed only once `load` asks for them."""

    def __init__(
        self, project: Project, comparison: Comparison, base: str | None, cache: Cache, progress: Progress
    ) -> None:
        super().__init__(project, comparison, base)
        self.cache, self.progress = cache, progress
        self.before: dict[str, SourceFile] = {}
        self.after: dict[str, SourceFile] = {}
        self.unreadable_before: dict[str, Skipped] = {}
        self.unreadable_after: dict[str, Skipped] = {}
        self.fetched = False
        """A partial clone had to download some of the files."""
        self.lacks_untouched = False
        self._loaded: set[str] = set()

    def limits(self, path: str) -> CheckSettings:
        return self.project.subprojects.of_file(path).check

    def left_out(self) -> list[LeftOut]:
        """The changed source files that are not product code, as far as they have been loaded."""
        selection = self.project.selection
        paths = sorted(filter(language_of, self.touched))
        return [why for path in paths if (why := selection.left_out(path, self.after.get(path)))]

    def load(self, paths: Iterable[str], *, links: bool) -> None:
        """Only the call graph needs `links`."""
        wanted = [path for path in paths if path not in self._loaded]
        self._loaded.update(wanted)
        sources = [side[path] for side in (self.old, self.new) for path in wanted if path in side]
        outcomes = self._analyse([source for source in sources if isinstance(source, Source)], links=links)
        for path in wanted:
            self._keep(self.old.get(path), outcomes, self.before, self.unreadable_before)
            self._keep(self.new.get(path), outcomes, self.after, self.unreadable_after)

    def _keep(
        self,
        source: Source | Skipped | None,
        outcomes: Mapping[str, SourceFile | Skipped],
        files: dict[str, SourceFile],
        unreadable: dict[str, Skipped],
    ) -> None:
        if source is None:
            return
        outcome = outcomes[_label(source)] if isinstance(source, Source) else source
        if isinstance(outcome, Skipped):
            unreadable[source.path] = Skipped(source.path, outcome.reason)
        else:
            files[source.path] = outcome

    def _analyse(self, sources: Iterable[Source], *, links: bool) -> dict[str, SourceFile | Skipped]:
        """Both versions of a file go through one set of workers, told apart by their labels."""
        labelled = {_label(source): source._replace(path=_label(source)) for source in sources}
        return analyse_many(
            list(labelled.values()),
            cache=self.cache,
            links=links,
            max_bytes=self.project.settings.max_file_size,
            progress=self.progress,
        )

    def is_handwritten(self, path: str, file: SourceFile) -> bool:
        return self.project.selection.left_out(path, file) is None

    def untouched_files(self) -> dict[str, SourceFile]:
        """The rest of the product code, which both sides share."""
        listing = self.base_listing
        paths = [p for p in listing if p not in self.old and self.project.selection.is_product(p)]
        sources = [self._blob(path, listing[path]) for path in paths]
        outcomes = self._analyse(sources, links=True)
        skipped = (outcome.reason for outcome in outcomes.values() if isinstance(outcome, Skipped))
        self.lacks_untouched = any(reason.startswith("cannot be read") for reason in skipped)
        found = ((source.path, outcomes[_label(source)]) for source in sources)
        return {path: file for path, file in found if isinstance(file, SourceFile)}


def open_sides(
    project: Project, comparison: Comparison, base: str | None, cache: Cache, progress: Progress
) -> Sides:
    """A partial clone downloads the versions that it lacks, so that it gives the answer of a full one."""
    try:
        return Sides(project, comparison, base, cache, progress)
    except GitError:
        if not (project.repository and project.repository.is_partial()):
            raise
    from faultcast.code.history.git.staging import fetch_change

    fetch_change(project.repository, base, comparison.head)
    if project.blobs:
        project.blobs.close()  # It may remember what was missing.
    sides = Sides(project, comparison, base, cache, progress)
    sides.fetched = True
    return sides


def _label(source: Source) -> str:
    return f"{source.key}/{source.path}"
