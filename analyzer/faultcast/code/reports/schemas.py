"""The JSON Schemas of our results, drawn from the types that write them."""

from typing import Any

import msgspec

from faultcast.code.results.check import CheckResult
from faultcast.code.results.scan import ScanResult
from faultcast.version import SCHEMA

_RESULTS = {"scan": ScanResult, "check": CheckResult}


def json_schema(command: str) -> dict[str, Any]:
    """Unknown keys are allowed: a later version may add some without raising `schema`."""
    shape = _RESULTS[command]
    definitions = msgspec.json.schema(shape)["$defs"]
    result = definitions.pop(shape.__name__)
    result["properties"]["schema"] = {"const": SCHEMA}
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **result,
        "title": f"faultcast {command} --format json",
        "$defs": definitions,
    }
