"""What a report shows beside the scan itself."""

from dataclasses import dataclass

from faultcast.code.results.plan import Plan


@dataclass(frozen=True)
class Extras:
    plan: Plan | None = None
