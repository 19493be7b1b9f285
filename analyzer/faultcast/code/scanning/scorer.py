"""Scoring a few files quickly, with history held fixed at one commit: for a check and the editor."""

import copy
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from faultcast.cache import Cache
from faultcast.code.history.git.patches import Patch
from faultcast.code.history.git.repository import Repository
from faultcast.code.history.mining.credit import Credit
from faultcast.code.history.mining.edits import build_script
from faultcast.code.history.replay.labels import HistoryRules
from faultcast.code.history.replay.reader import read_history
from faultcast.code.history.replay.trails import Trails
from faultcast.code.history.views.activity import activity_of
from faultcast.code.project.subprojects import Subprojects
from faultcast.code.results.scan import FunctionRisk
from faultcast.code.risk.assessment import assess_functions
from faultcast.code.risk.evidence import Evidence, is_rewritten
from faultcast.code.risk.models import choose, is_usable, load_model
from faultcast.code.risk.wanted import wanted_model
from faultcast.code.scanning.calibration import calibrated
from faultcast.code.source.units import SourceFile
from faultcast.progress import Progress, silent

Origin = tuple[str, int]
"""A function at the base: its file's path, and its index there."""


class Scorer:
    def __init__(
        self,
        repository: Repository | None,
        base: str | None,
        base_files: Mapping[str, SourceFile],
        *,
        root: Path,
        subprojects: Subprojects,
        rules: HistoryRules,
        cache: Cache,
        model: str | None = None,
        progress: Progress = silent,
    ) -> None:
        """`base_files` are the files of interest as the commit `base` has them."""
        name = wanted_model(model, subprojects.of_scope, root)
        wanted = load_model(name)
        self.base_files = base_files
        self.history = read_history(repository, base, rules, cache, progress, only=base_files)
        self._activity = activity_of(self.history, base_files)
        choice = choose(wanted, subprojects, has_history=is_usable(self._activity))
        self.choice = calibrated(choice, name, self.history)
        self.depth = self.history.depth
        self.notices = self.history.notices

    def before(self) -> dict[str, list[FunctionRisk]]:
        """The base files' functions, parallel to `SourceFile.functions`. They have no reasons."""
        return self._assess(Evidence(self.base_files, self._activity), explained=False)

    def after(
        self,
        files: Mapping[str, SourceFile],
        origins: Mapping[str, Sequence[Origin | None]],
        patches: Sequence[Patch],
    ) -> dict[str, list[FunctionRisk]]:
        """New versions of files, to which `patches` lead. History follows the lines, as in a scan.

        `origins` gives the function at the base that each one continues, or None for a new one.
        """
        if self._activity is None:
            return self._assess(Evidence(files, None))
        history = copy.copy(self.history)
        history.trails = Trails()
        for path in self.base_files:
            if trails := self.history.file(path):
                history.trails.put(path, trails)
        known = [patch for patch in patches if patch.new_path in files or patch.old_path in self.base_files]
        history.trails.replay(build_script(known, Credit(())))
        rewritten = [
            origin is not None and is_rewritten(self.base_files[origin[0]].functions[origin[1]], function)
            for path, file in files.items()
            for origin, function in zip(origins[path], file.functions, strict=True)
        ]
        return self._assess(Evidence(files, activity_of(history, files), np.array(rewritten, dtype=bool)))

    def _assess(self, evidence: Evidence, *, explained: bool = True) -> dict[str, list[FunctionRisk]]:
        found: dict[str, list[FunctionRisk]] = {path: [] for path in evidence.files}
        for function in assess_functions(evidence, self.choice, whole=False, explained=explained):
            found[function.path].append(function)
        return found
