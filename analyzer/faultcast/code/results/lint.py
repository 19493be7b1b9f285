"""The part of a scan's result that comes from linters' reports. Field names are the JSON keys."""

import msgspec


class RankedWarning(msgspec.Struct, gc=False):
    path: str
    line: int
    rule: str
    message: str
    function: str | None
    risk: float | None
    """That of the function. None outside the functions of product code."""
