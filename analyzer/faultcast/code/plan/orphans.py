"""Risky code whose authors have all left."""

import time

from faultcast.code.history.views.activity import Activity
from faultcast.code.history.views.authors import authors_of
from faultcast.code.plan.ordering import in_function
from faultcast.code.results.plan import Step
from faultcast.code.results.scan import FunctionRisk
from faultcast.dates import DAY

_GONE = 365 * DAY


def orphan_step(function: FunctionRisk, row: int, activity: Activity) -> Step | None:
    """`row` is the function's in the activity. No person is named."""
    authors = authors_of(activity, row) if function.flagged else []
    if not authors or (latest := max(author.last_active for author in authors)) > activity.now - _GONE:
        return None
    month = time.strftime("%Y-%m", time.gmtime(max(latest, 0)))
    who = "its author has not" if len(authors) == 1 else f"none of its {len(authors)} authors has"
    message = (
        f"Have someone learn lines {function.start_line}-{function.end_line} before the next bug: "
        f"{who} committed since {month}."
    )
    step = Step("orphaned", function.path, function.name, function.start_line, function.end_line, message)
    return in_function(step, function)
