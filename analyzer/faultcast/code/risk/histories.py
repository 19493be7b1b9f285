"""History as reports show it."""

from faultcast.code.history.replay.clock import date_of
from faultcast.code.history.views.activity import Activity, Rows
from faultcast.code.history.views.summary import count, fixes_by_owner
from faultcast.code.results.scan import Fix, History

_FIXES_SHOWN = 3


def describe_fix(activity: Activity, number: int) -> Fix:
    commit, title = activity.history.describe(number)
    return Fix(commit[:12], date_of(int(activity.commits["time"][number])), title)


def histories(activity: Activity, rows: Rows) -> list[History]:
    latest = {owner: numbers[:_FIXES_SHOWN] for owner, numbers in fixes_by_owner(activity, rows).items()}
    shown = {number for numbers in latest.values() for number in numbers}
    fixes = {number: describe_fix(activity, number) for number in shown}
    columns = {name: values.tolist() for name, values in vars(count(activity, rows)).items()}
    return [
        History(
            **{name: values[owner] for name, values in columns.items()},
            latest_fixes=tuple(fixes[number] for number in latest.get(owner, ())),
        )
        for owner in range(rows.owners)
    ]
