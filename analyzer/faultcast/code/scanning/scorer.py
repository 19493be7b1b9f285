"""Scoring a few files quickly, with history held fixed at one commit: for a check and the editor."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from faultcast.cache import Cache
from faultcast.code.history.activity import Activity, activity_of, file_numbers
from faultcast.code.history.git import Repository
from faultcast.code.history.labels import HistoryRules
from faultcast.code.history.reader import read_history
from faultcast.code.project.subprojects import Subprojects
from faultcast.code.results.scan import FunctionRisk
from faultcast.code.risk.assessment import assess_functions
from faultcast.code.risk.evidence import Evidence, is_rewritten
from faultcast.code.risk.models import choose, is_usable, load_model, wanted_model
from faultcast.code.source.units import SourceFile
from faultcast.progress import Progress, silent
from faultcast_models.model import Array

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
        wanted = load_model(wanted_model(model, subprojects.of_scope, root))
        self.base_files = base_files
        self.history = read_history(repository, base, rules, cache, progress, only=base_files)
        self._activity = activity_of(self.history, base_files)
        self.choice = choose(wanted, subprojects, has_history=is_usable(self._activity))
        self.depth = self.history.depth
        self.notices = self.history.notices

    def before(self) -> dict[str, list[FunctionRisk]]:
        """The base files' functions, parallel to `SourceFile.functions`."""
        return self._assess(self.base_files, self._activity)

    def after(
        self,
        files: Mapping[str, SourceFile],
        origins: Mapping[str, Sequence[Origin | None]],
        renames: Mapping[str, str] | None = None,
    ) -> dict[str, list[FunctionRisk]]:
        """New versions of files. Each function takes the history of its origin; a new one has None.

        `renames` gives the base path of each file that had another.
        """
        if self._activity is None:
            return self._assess(files, None)
        numbers = {path: number for number, path in enumerate(self.base_files)}
        firsts = np.cumsum([0, *(len(file.functions) for file in self.base_files.values())]).tolist()
        rows = [firsts[numbers[at[0]]] + at[1] if at else -1 for path in files for at in origins[path]]
        file_rows = [numbers.get((renames or {}).get(path, path), -1) for path in files]
        activity = replace(
            self._activity,
            functions=self._activity.functions.inherited(np.array(rows, dtype=np.int64)),
            files=self._activity.files.inherited(np.array(file_rows, dtype=np.int64)),
            file_of_function=file_numbers(files),
        )
        earlier = [function for file in self.base_files.values() for function in file.functions]
        current = [function for file in files.values() for function in file.functions]
        rewritten = [
            row >= 0 and is_rewritten(earlier[row], now) for row, now in zip(rows, current, strict=True)
        ]
        return self._assess(files, activity, np.array(rewritten, dtype=bool))

    def _assess(
        self, files: Mapping[str, SourceFile], activity: Activity | None, rewritten: Array | None = None
    ) -> dict[str, list[FunctionRisk]]:
        found: dict[str, list[FunctionRisk]] = {path: [] for path in files}
        for function in assess_functions(Evidence(files, activity, rewritten), self.choice, whole=False):
            found[function.path].append(function)
        return found
