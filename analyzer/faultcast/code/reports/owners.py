"""The table of owners, in a scan and in a fleet."""

from collections.abc import Sequence

from faultcast.code.reports.markdown.escaping import code, table
from faultcast.code.results.scan import OwnerRisk
from faultcast.output.figures import columns
from faultcast.output.terminal import Pen, printable

_HEADER = ("Expected fixes", "Flagged", "Functions", "Owner")
_SHOWN = 8


def _figures(owner: OwnerRisk) -> tuple[str, ...]:
    return f"{owner.expected_fixes:,.1f}", f"{owner.flagged:,}", f"{owner.functions:,}"


def _rest(owners: Sequence[OwnerRisk]) -> list[str]:
    return [f"and {len(owners) - _SHOWN:,} more; --format json lists them"] if len(owners) > _SHOWN else []


def owners_text(owners: Sequence[OwnerRisk], pen: Pen) -> list[str]:
    if not owners:
        return []
    header, *rows = columns([_HEADER, *((*_figures(o), printable(o.name)) for o in owners[:_SHOWN])], left=1)
    hint = pen.dim("  (--owner NAME keeps one)") if len(owners) > 1 else ""
    return ["", pen.bold("By owner") + hint, pen.dim(header), *rows, *(f"  {line}" for line in _rest(owners))]


def owners_markdown(owners: Sequence[OwnerRisk]) -> list[str]:
    if not owners:
        return []
    rows = [(*_figures(owner), code(owner.name, in_table=True)) for owner in owners[:_SHOWN]]
    return [
        "",
        "### By owner",
        "",
        *table(_HEADER, rows, right=range(3)),
        *(f"\n{line}" for line in _rest(owners)),
    ]
