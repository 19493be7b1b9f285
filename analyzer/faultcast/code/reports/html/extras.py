"""What a report shows beside the scan itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from faultcast.code.results.scan import Fix
from faultcast.code.results.training import BacktestResult

if TYPE_CHECKING:
    from faultcast.code.reports.html.plans import Plans

Place = str | tuple[str, str, int]
"""A file's path, or a function's path, name and first line."""


@dataclass(frozen=True)
class Extras:
    """None for what was not asked for, and a text for what could not be worked out: the reason."""

    plans: "Plans | None" = None
    trend: dict[str, object] | str | None = None
    backtest: BacktestResult | str | None = None
    owner: str | None = None
    """The one to whom the scan was narrowed."""
    fixes: Mapping[Place, Sequence[Fix]] = field(default_factory=dict)
    """All of them, newest first, where a scan's result holds only the latest."""
