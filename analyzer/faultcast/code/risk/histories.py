"""History as reports show it."""

import time

from faultcast.code.history.attribution import Past, Touches
from faultcast.code.history.ledger import Ledger
from faultcast.code.history.summary import count, fixes_by_owner
from faultcast.code.results.scan import Fix, History

_FIXES_SHOWN = 3


def describe_fix(ledger: Ledger, past: Past, number: int) -> Fix:
    commit, title = ledger.describe(number)
    moment = min(max(int(past.commits["time"][number]), 0), 2**35)
    return Fix(commit[:12], time.strftime("%Y-%m-%d", time.gmtime(moment)), title)


def histories(ledger: Ledger, past: Past, touches: Touches) -> list[History]:
    latest = {owner: numbers[:_FIXES_SHOWN] for owner, numbers in fixes_by_owner(past, touches).items()}
    shown = {number for numbers in latest.values() for number in numbers}
    fixes = {number: describe_fix(ledger, past, number) for number in shown}
    counts = count(past, touches)
    rows = zip(*(getattr(counts, name).tolist() for name in History.__struct_fields__[:-1]), strict=True)
    return [
        History(*row, tuple(fixes[number] for number in latest.get(owner, ())))  # type: ignore[call-arg]
        for owner, row in enumerate(rows)
    ]
