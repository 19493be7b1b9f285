"""What a column of test results can hold, and the headings that say so."""

from faultcast.tables.headings import ColumnRole, form

_FAILURES = (
    "((failure|error|defect|fault|bug|incident|outage|issue)s|crashes"
    "|відмови?|збоїв?|помил(ок|ки)|отказ(ы|ов))"
)
_NUMBER = "(no|nr|n|num|number|count|кількість|число|количество)"
_SEEN = "(found|seen|observed|reported|detected|opened)"
_SO_FAR = "(cumulative|cum|total|running(total)?)"

ROLES = {
    "time": ColumnRole(
        "the time since testing began",
        "(no|number|ending)unit|t|ft|end|periodend|час|время|timefailure|failuretimes?"
        "|(cumulative|total|elapsed|test|cpu|execution|calendar|iso)?(unit|times?)|elapsed",
        is_time=True,
    ),
    "unsorted_time": form("time", "the time since testing began, in any order"),
    "interval": ColumnRole(
        "the time between failures, or the period's length",
        "intervals?|tbf|if|timebetween|(time)?betweenfailures|inter(failure|arrival)(times?)?|gap|duration|length",
        is_time=True,
    ),
    "count": ColumnRole(
        "the number of failures in the period",
        f"{_NUMBER}?(new|{_SEEN})?{_FAILURES}{_SEEN}?{_NUMBER}?"
        "|(failure|error|defect|fault|bug|incident|crash)?counts?|fc|кількість",
    ),
    "total": ColumnRole(
        "the number of failures so far", f"{_SO_FAR}{_NUMBER}?{_FAILURES}?|{_FAILURES}{_SO_FAR}|cfc"
    ),
    "date": ColumnRole(
        "the date", "date|datetime|timestamp|(created|opened|reported)(at|on|date)?|when|дата"
    ),
    "day_first": form("date", "the date, as day/month/year"),
    "month_first": form("date", "the date, as month/day/year"),
    "year_first": form("date", "the date, as year/month/day"),
    "period": ColumnRole(
        "the name of the period", "(period|sprint|iteration|release|build|version|quarter)(no|number)?"
    ),
    "stage": ColumnRole("the stage of testing", "stage"),
    "corrected": ColumnRole("the errors corrected so far", "(errors)?(corrected|fixed)|correctederrors"),
    "statements": ColumnRole("the size of the program", "statements"),
    "type": ColumnRole("the type of error", "(error)?type"),
    "probability": ColumnRole("the probability of the type of error", "probability|a"),
}
