"""The sequences and top gates of a study, for the terminal and as CSV."""

import itertools
from collections.abc import Sequence

from faultcast.errors import FaultcastError
from faultcast.maths.logic.notation import written_name
from faultcast.output.csv_text import to_csv
from faultcast.output.figures import columns
from faultcast.output.terminal import printable
from faultcast.systems.tree.reports.tables import by_time
from faultcast.systems.tree.reports.text import large, members, time_columns
from faultcast.systems.tree.result import Outcome, StudyResult

_MOST_MEMBERS = 6


def study_text(result: StudyResult) -> str:
    lines = []
    for (event, phase), outcomes in itertools.groupby(
        [*result.sequences, *result.tops], lambda outcome: (outcome.initiating_event, outcome.phase)
    ):
        title = "Top gates" if event is None else f"Sequences after {printable(event)}"
        title += f", in phase {printable(phase)}" if phase else ""
        lines += [title, *_table(list(outcomes), result.times, "Gate" if event is None else "Sequence"), ""]
    hint = ["For one gate's cut sets, importance and drawing, give --top.", ""] if result.tops else []
    return "\n".join([*lines, *hint])


def _table(outcomes: Sequence[Outcome], times: Sequence[float], noun: str) -> list[str]:
    shown = time_columns(times)
    table = [[f"P({times[at]:g})", *(f"{each.probabilities[at]:.6g}" for each in outcomes)] for at in shown]
    if any(each.uncertainty for each in outcomes):
        ranges = (each.uncertainty for each in outcomes)
        table.append(
            ["90% interval", *(f"{each.low:.3g} to {each.high:.3g}" if each else "" for each in ranges)]
        )
    names = [[noun, *(printable(each.name) for each in outcomes)]]
    if any(each.cut_set_count for each in outcomes):
        table.append(["Cut sets", *map(_count, outcomes)])
        likeliest = (
            members(each.cut_sets[0].members, _MOST_MEMBERS) if each.cut_sets else "" for each in outcomes
        )
        names.append(["Likeliest cut set", *likeliest])
    return columns(list(zip(*table, *names, strict=True)), left=len(names))


def _count(outcome: Outcome) -> str:
    limit = "" if outcome.max_order is None else f" up to order {outcome.max_order}"
    return "" if outcome.cut_set_count is None else large(outcome.cut_set_count) + limit


def study_csv(result: StudyResult, table: str | None) -> str:
    """A row for each sequence and top gate, or for each of their cut sets."""
    outcomes, heads = [*result.sequences, *result.tops], ("initiating_event", "phase", "name")
    if table == "importance":
        raise FaultcastError("Importance belongs to one gate. Choose it with --top.")
    if table == "cut-sets":
        rows = (
            (
                each.initiating_event,
                each.phase,
                each.name,
                " ".join(map(written_name, one.members)),
                *one.probability,
            )
            for each in outcomes
            for one in each.cut_sets
        )
        return to_csv((*heads, "members", *by_time(result.times)), rows)
    return to_csv(
        (*heads, "cut_set_count", *by_time(result.times)),
        (
            (each.initiating_event, each.phase, each.name, each.cut_set_count, *each.probabilities)
            for each in outcomes
        ),
    )
