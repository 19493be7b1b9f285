"""A rewound repository as a table: product functions at one cut-off, and what became of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from faultcast.code.risk.assessment import fixes_per_line
from faultcast.code.training.measures import Ranking
from faultcast.code.training.rewind import Moment
from faultcast.code.training.timeline import Period
from faultcast_models.model import Array
from faultcast_models.training.history import Examples

LEAST_FIXED = 8
"""A sample with fewer fixed functions is too small to learn from or to measure."""
BASELINES = {
    "loc": "lines of code",
    "cyclomatic": "complexity",
    "hotspot": "complexity × commits",
    "recent_fixes": "recent fixes",
    "shortest": "shortest first",
    "chance": "chance",
}


@dataclass(frozen=True)
class Sample:
    repository: str
    period: Period
    table: Mapping[str, Array]
    fixed: Array
    target: Array

    @classmethod
    def of(cls, repository: str, moment: Moment, more: Mapping[str, Array] | None = None) -> "Sample":
        evidence, kept = moment.evidence, moment.evidence.is_product
        assert evidence.activity and evidence.counts
        columns = {**evidence, "file": evidence.activity.file_of_function, "commits": evidence.counts.commits}
        table = {name: values[kept] for name, values in {**columns, **(more or {})}.items()}
        return cls(repository, moment.period, table, moment.fixed[kept], moment.target[kept])

    @property
    def usable(self) -> bool:
        return LEAST_FIXED <= int(self.fixed.sum()) <= len(self.fixed) - LEAST_FIXED

    def ranking(self, risk: Array) -> Ranking:
        """By `risk`, and line by line in the order of `review_rank`."""
        return Ranking(risk, self.table["loc"], fixes_per_line(risk, self.table))

    def baselines(self) -> dict[str, Ranking]:
        table = self.table
        scores = {
            "loc": table["loc"],
            "cyclomatic": table["cyclomatic"],
            "hotspot": table["cyclomatic"] * table["commits"],
            # The function's own fixes first, then its file's.
            "recent_fixes": table["fixes_lately"] + table["file_fixes_lately"] / 100,
            "shortest": -table["loc"],
        }
        rankings = {name: Ranking(values, table["loc"]) for name, values in scores.items()}
        level = np.zeros(len(self.fixed))
        return {**rankings, "chance": Ranking(level, table["loc"], level)}


def examples_of(samples: Sequence[Sample]) -> Examples:
    sizes = [len(sample.fixed) for sample in samples]
    repositories = sorted({sample.repository for sample in samples})
    return Examples(
        table={name: np.concatenate([s.table[name] for s in samples]) for name in samples[0].table},
        fixed=np.concatenate([sample.fixed for sample in samples]),
        target=np.concatenate([sample.target for sample in samples]),
        sample=np.repeat(np.arange(len(samples)), sizes),
        repository=np.repeat([repositories.index(sample.repository) for sample in samples], sizes),
    )
