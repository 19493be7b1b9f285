"""What is known of a set of files, as the columns that models read."""

from collections.abc import Iterator, Mapping
from functools import cached_property

import msgspec
import numpy as np

from faultcast.code.history.views.activity import Activity
from faultcast.code.history.views.summary import OwnerCounts, count
from faultcast.code.risk.features import Columns
from faultcast.code.risk.features.activity import activity_columns, settled_months
from faultcast.code.risk.features.code import operations, placement
from faultcast.code.risk.features.dated import DatedRows
from faultcast.code.risk.features.sequence import change_sequence
from faultcast.code.risk.features.siblings import siblings
from faultcast.code.source.units import Function, Metrics, SourceFile
from faultcast_models.history import SEQUENCE
from faultcast_models.model import Array
from faultcast_models.tangle import SETTLED


def is_rewritten(before: Function, after: Function) -> bool:
    """Whether most of its branching is new. A bug fix seldom doubles it."""
    was, now = (function.metrics.cyclomatic + function.metrics.cognitive for function in (before, after))
    return now >= 2 * was


class Evidence(Mapping[str, Array]):
    """One row for each function, file after file.

    A row depends on its own file alone, so the hook and the editor give the scores of a whole scan.
    """

    def __init__(
        self, files: Mapping[str, SourceFile], activity: Activity | None, rewritten: Array | None = None
    ) -> None:
        """`rewritten` marks the functions that keep a history but little of the code it was about."""
        self.files, self.activity, self._rewritten = files, activity, rewritten
        self.functions: list[Function] = [function for file in files.values() for function in file.functions]

    @cached_property
    def counts(self) -> OwnerCounts | None:
        return count(self.activity, self.activity.functions) if self.activity else None

    @cached_property
    def file_counts(self) -> OwnerCounts | None:
        return count(self.activity, self.activity.files) if self.activity else None

    @cached_property
    def is_product(self) -> Array:
        """False for a test that lives in a product file."""
        return np.array([not function.is_test for function in self.functions], dtype=bool)

    @cached_property
    def _columns(self) -> Columns:
        names = Metrics.__struct_fields__
        rows = [msgspec.structs.astuple(function.metrics) for function in self.functions]
        values = np.array(rows, dtype=np.float64).reshape(-1, len(names))
        columns: Columns = dict(zip(names, values.T, strict=True))
        columns["git_branches"] = self.counts.git_branches if self.counts else np.zeros(len(rows))
        columns |= operations(self.files) | placement(self.files)
        return columns | self._history(self.activity, columns["loc"]) if self.activity else columns

    def _history(self, activity: Activity, loc: Array) -> Columns:
        dated = DatedRows.of(activity, activity.functions, loc)
        own, settled = activity_columns(dated), settled_months(dated, loc)
        file_loc = np.array([file.metrics.loc for file in self.files.values()])
        of_files = activity_columns(DatedRows.of(activity, activity.files, file_loc))
        return {
            **own,
            **{f"file_{name}": values[activity.file_of_function] for name, values in of_files.items()},
            **siblings(own, activity.file_of_function),
            SETTLED: settled if self._rewritten is None else settled * ~self._rewritten,
            SEQUENCE: change_sequence(dated),
        }

    def __getitem__(self, name: str) -> Array:
        return self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)
