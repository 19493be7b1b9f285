"""Tables of what models achieved on repositories that were left out of their training."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from faultcast.code.results.training import CalibrationBin, Contender
from faultcast.code.training.comparison import measures_of
from faultcast.code.training.measures import MEASURES, resampled_means
from faultcast_models.model import Array

FOLDS = 4


@dataclass
class Scoreboard:
    rows: list[tuple[object, ...]] = field(default_factory=list)

    def add(self, name: str, repository: str, measures: Array) -> None:
        self.rows.append((name, repository, *measures))

    def contender(self, name: str, against: str, title: str | None = None) -> Contender:
        """Each repository counts once, and the interval comes from drawing repositories."""
        table = pd.DataFrame(self.rows, columns=["name", "repository", *MEASURES])
        means = table.groupby(["name", "repository"]).mean()
        gains = (means.loc[name] - means.loc[against]).to_numpy()
        auc, top_tenth, fifth_of_lines = means.loc[name].to_numpy().mean(axis=0).round(4).tolist()
        gain = measures_of(gains.mean(axis=0), resampled_means(gains))
        return Contender(title or name, auc, top_tenth, fifth_of_lines, gain)


def calibration(table: pd.DataFrame, bins: Sequence[float]) -> list[CalibrationBin]:
    """The table has a `risk` for each row, and whether it was `fixed`."""
    binned = table.groupby(np.digitize(table.risk, bins)).agg(
        rows=("risk", "size"), predicted=("risk", "mean"), observed=("fixed", "mean")
    )
    return [
        CalibrationBin(*row) for row in binned.astype({"predicted": float}).round(4).itertuples(index=False)
    ]
