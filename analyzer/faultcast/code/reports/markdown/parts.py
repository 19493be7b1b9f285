"""What the reports of a scan and a check share."""

from faultcast.code.reports.markdown.escaping import capped, code, prose
from faultcast.code.results.check import CheckResult
from faultcast.code.results.scan import FunctionRisk, ScanResult
from faultcast.code.source.units import Skipped
from faultcast.output.terminal import percent

ROWS = 25
ROWS_IN_VIEW = 10


def section(title: str, entries: list[str], rows: int) -> list[str]:
    shown = [f"- {entry}" for entry in entries[:rows]]
    return ["", f"### {title}", "", *capped(shown, len(entries))] if entries else []


def named(function: FunctionRisk, *, in_table: bool = False) -> str:
    name, place = (
        code(text, in_table=in_table) for text in (function.name, f"{function.path}:{function.start_line}")
    )
    return f"{name}<br>{place}" if in_table else f"{name} at {place}"


def reasons(function: FunctionRisk) -> str:
    return prose("; ".join(function.reasons), in_table=True)


def marked_risk(function: FunctionRisk) -> str:
    return f"**{percent(function.risk)}** 🚩" if function.flagged else percent(function.risk)


def closing(skipped: list[Skipped], notices: list[str], rows: int) -> list[str]:
    unread = [f"{code(item.path)}: {prose(item.reason)}" for item in skipped]
    return section("Not analysed", unread, rows) + section(
        "Notes", [prose(notice) for notice in notices], rows
    )


def meaning(result: CheckResult | ScanResult) -> str:
    return (
        f"Risk is the chance that {prose(result.risk_means)} (model {code(result.model or '')}); "
        f"🚩 marks a risk above {percent(result.threshold)}."
    )
