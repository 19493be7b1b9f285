"""The kinds of model that `faultcast solve` takes: one module each, defining `command`."""

import re
from typing import Any

import click

from faultcast.errors import FaultcastError

_MOST_IN_RANGE = 10_000


class _Times(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    name = "times"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> list[float]:
        from faultcast.documents.reading import check_times

        if isinstance(value, list):
            return value
        times: list[float] = []
        for part in re.split(r"[,;\s]+", value.strip(",; ")):
            try:
                times += _expand(part)
            except ValueError:
                self.fail(
                    f"{part!r} is not a time. Write numbers in the model's own unit, such as 0,100,1e3, "
                    f"or FIRST:LAST:STEP for up to {_MOST_IN_RANGE:,} of them.",
                    param,
                    ctx,
                )
        try:
            return check_times(times, "")
        except FaultcastError as error:
            self.fail(str(error), param, ctx)


def _expand(part: str) -> list[float]:
    if ":" not in part:
        return [float(part)]
    first, last, step = map(float, part.split(":"))
    if not (step > 0 and 0 <= (last - first) / step < _MOST_IN_RANGE):
        raise ValueError(part)
    return [float(f"{first + step * count:.15g}") for count in range(int((last - first) / step + 1e-9) + 1)]


at = click.option(
    "--at",
    "times",
    type=_Times(),
    metavar="T1,T2,...",
    help="The times to report, in the unit of the model's rates. FIRST:LAST:STEP gives a range.",
)
plot = click.option("--plot", metavar="FILE", help="Also draw the curves, to an .svg or .png file.")
