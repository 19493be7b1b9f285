"""What workers are asked to do. The server builds these without importing any solver."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from faultcast.errors import FaultcastError, LimitError
from faultcast.output.json_text import to_json
from faultcast.progress import Progress
from faultcast.systems import Kind

MOST_EDITED_TRANSITIONS = 25_000
"""Every edit sends the whole model, which must stay within the size of a request."""


@dataclass(frozen=True)
class Solve:
    kind: Kind
    content: bytes
    suffix: str
    """Tells the format, as a file name's ending would; if it is empty, the content does."""
    options: dict[str, Any]

    def __call__(self, progress: Progress) -> bytes:
        from faultcast.web.jobs import solvers

        progress("reading", 0, 0)
        model = solvers.parse(self.kind, self.content, self.suffix, self.options)
        progress("solving", 0, 0)
        result = solvers.solve(self.kind, model, self.options)
        progress("writing", 0, 0)
        return to_json(result)


@dataclass(frozen=True)
class Convert:
    """Any file that `solve` reads, as the JSON that the editors take."""

    kind: Kind | None
    content: bytes
    suffix: str
    answers: dict[str, Any]

    def __call__(self, progress: Progress) -> bytes:
        from faultcast.web.jobs.opening import open_file

        progress("reading", 0, 0)
        return to_json(open_file(self.kind, self.content, self.suffix, self.answers))


@dataclass(frozen=True)
class Decode:
    """A file's text, whatever its encoding, for the page to join to another's."""

    content: bytes

    def __call__(self, progress: Progress) -> bytes:
        from faultcast.tables import decode_text

        return to_json(decode_text(self.content, "The file"))


@dataclass(frozen=True)
class DrawTree:
    """Apart from solving, so that a tree past a limit can still be looked at."""

    content: bytes
    top: str | None

    def __call__(self, progress: Progress) -> bytes:
        from faultcast.systems.tree.model import FaultTree
        from faultcast.systems.tree.reports.drawing import tree_svg
        from faultcast.web.jobs import solvers

        model = solvers.parse("tree", self.content, "", {"top": self.top})
        return to_json(tree_svg(model) if isinstance(model, FaultTree) else None)


@dataclass(frozen=True)
class RepositoryReport:
    path: Path
    full: bool

    def __call__(self, progress: Progress) -> bytes:
        from faultcast.code.reports.html import scan_to_html
        from faultcast.code.reports.html.gathering import scan_with_extras
        from faultcast.code.scanning.scan import ScanOptions

        result, extras = scan_with_extras(self.path, ScanOptions(), progress, full=self.full)
        return scan_to_html(result, title=title(self.path), extras=extras).encode()


@dataclass(frozen=True)
class RepositoryChain:
    path: Path
    order: int | None

    def __call__(self, progress: Progress) -> bytes:
        from faultcast.code.reliability import ReliabilityOptions, assess_analysis
        from faultcast.code.reports.chain_model import editable_document
        from faultcast.code.scanning.scan import analyse_repository

        analysis = analyse_repository(self.path, None, progress)
        progress("solving", 0, 0)
        assessment = assess_analysis(analysis, ReliabilityOptions(order=self.order))
        if (transitions := assessment.report.transitions) > MOST_EDITED_TRANSITIONS:
            raise LimitError(
                f"This chain has {transitions:,} transitions, and the editor takes "
                f"{MOST_EDITED_TRANSITIONS:,}. "
                "Choose a lower order, serve one folder of the repository, or use `faultcast reliability`."
            )
        if (timed := assessment.timed) is None:
            raise FaultcastError("There is no chain: no code that can run was found.")
        return to_json({"name": title(self.path)} | editable_document(assessment.report, timed))


def title(path: Path) -> str:
    return os.fsencode(path.resolve().name).decode(errors="replace")
