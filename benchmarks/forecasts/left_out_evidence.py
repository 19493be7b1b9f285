"""Try evidence that the models leave out, each added to a shipped model's own log-odds.

    python benchmarks/forecasts/left_out_evidence.py CLONE CLONE CLONE ...

Give repositories of the corpus. Each is scored with weights that were fitted on the others.

- For functions: the risk of the changes that wrote their lines in the year before the cut-off.
- For lines and changes in the half year after it: their function's risk, and its callers, at the cut-off.
"""

import sys
from collections import Counter

import numpy as np
import pandas as pd
from unseen import mean_with_interval

import faultcast_models
from faultcast.cache import Cache
from faultcast.code.calls.resolve import build_call_graph
from faultcast.code.changes.record import YEAR
from faultcast.code.changes.scoring import score_evidence
from faultcast.code.project.files import Project
from faultcast.code.training.changes.replay import outcomes_in, replay
from faultcast.code.training.measures import Ranking
from faultcast.code.training.rewind import HORIZON, Moment, Rewinder
from faultcast.code.training.timeline import Period
from faultcast.collector import collector_paused
from faultcast.dates import to_seconds
from faultcast_models.training.regression import regress

CUT_OFF = to_seconds("2022-01-01")
PLACE = ["path", "function"]


def functions_at(moment: Moment) -> pd.DataFrame:
    files = moment.evidence.files
    graph = build_call_graph(files)
    callers = Counter((graph.nodes[call.callee].path, graph.nodes[call.callee].name) for call in graph.calls)
    places = [(path, function.name) for path, file in files.items() for function in file.functions]
    table = pd.DataFrame(places, columns=PLACE).assign(
        risk=faultcast_models.load("history").predict(moment.evidence),
        callers=[callers[place] for place in places],
        fixed=moment.fixed,
    )
    return table[moment.evidence.is_product]


def spots_around(rewinder: Rewinder) -> pd.DataFrame:
    outcomes, rows = outcomes_in(rewinder, Period(CUT_OFF - YEAR, CUT_OFF + YEAR // 2)), []
    for number, evidence in replay(
        rewinder, outcomes, [n for n in outcomes if outcomes[n].commit.added], exact=False
    ):
        change, outcome = score_evidence(evidence), outcomes[number]
        whole = number, rewinder.times[number] >= CUT_OFF, change.risk, bool(outcome.fixes)
        for spot in change.spots:
            fixed = any((spot.path, n) in outcome.lines for n in range(spot.start_line, spot.end_line + 1))
            rows += [(spot.path, spot.function, spot.risk, fixed, *whole)] if spot.risk else []
    return pd.DataFrame(
        rows, columns=[*PLACE, "risk", "fixed", "step", "later", "change_risk", "change_fixed"]
    )


def tables_of(clone: str) -> dict[str, pd.DataFrame]:
    with collector_paused(), Project(clone) as project:
        rewinder = Rewinder(project, Cache.open(), jobs=1)
        functions = functions_at(rewinder.moment(Period(CUT_OFF, CUT_OFF + HORIZON), links=True))
        spots = spots_around(rewinder)
    written = (
        spots[~spots.later]
        .groupby(PLACE)
        .agg(spot_risks=("risk", "sum"), riskiest_change=("change_risk", "max"))
    )
    known = functions.groupby(PLACE).agg(function_risk=("risk", "max"), callers=("callers", "max"))
    later = spots[spots.later].join(known, on=PLACE).fillna({"function_risk": 0, "callers": 0})
    changes = later.groupby("step").agg(
        risk=("change_risk", "first"),
        fixed=("change_fixed", "first"),
        function_risk=("function_risk", "max"),
        callers=("callers", "max"),
    )
    return {"functions": functions.join(written, on=PLACE).fillna(0), "spots": later, "changes": changes}


def gains(tables: list[pd.DataFrame], columns: list[str]) -> np.ndarray:
    """For each repository, the gains in AUC and in the top 10%."""

    def inputs(table: pd.DataFrame) -> np.ndarray:
        return np.column_stack(
            [np.log(table.risk / (1 - table.risk)), np.log1p(table[columns].to_numpy(float))]
        )

    found = []
    for own in tables:
        others = pd.concat([table for table in tables if table is not own])
        weights, _ = regress(inputs(others), others.fixed.to_numpy())
        before, after = (
            Ranking(scores, np.ones(len(own))).measure(own.fixed.to_numpy())
            for scores in (own.risk.to_numpy(), inputs(own) @ weights)
        )
        found.append((after - before)[:2])
    return np.array(found)


def main() -> None:
    repositories = [tables_of(clone) for clone in sys.argv[1:]]
    trials = [("functions", ["spot_risks", "riskiest_change"])]
    trials += [(kind, [column]) for kind in ("changes", "spots") for column in ("function_risk", "callers")]
    for kind, columns in trials:
        usable = [own[kind] for own in repositories if 5 <= own[kind].fixed.sum() < len(own[kind])]
        auc, top = gains(usable, columns).T
        print(
            f"{kind} + {', '.join(columns)}: AUC {mean_with_interval(auc)}; top 10% {mean_with_interval(top)}"
        )


if __name__ == "__main__":
    main()
