"""The top gate, times and order that the workbench saves with a tree. Open-PSA has no element for them.

They are JSON in a processing instruction, which other tools skip:
`<?faultcast {"version": 1, "top": "no-power", "times": [720], "max_order": 3}?>`.
"""

import re
from typing import Any

from faultcast.documents.model_error import ModelError
from faultcast.documents.reading import (
    as_name,
    as_whole,
    check_keys,
    check_times,
    check_version,
    parse_document,
)

_INSTRUCTION = re.compile(r"<!--.*?-->|<!\[CDATA\[.*?]]>|<\?faultcast\s(.+?)\?>\n?", re.DOTALL)
"""Comments are matched too, so that one inside a comment is passed over."""


def read_choices(text: str, file: str = "") -> dict[str, Any]:
    """Those of `top`, `times` and `max_order` that a well-formed text has."""
    if not (found := next((match for match in _INSTRUCTION.finditer(text) if match[1]), None)):
        return {}
    try:
        given = check_keys(parse_document(found[1], ".json"), "", (), ("top", "times", "max_order"))
        check_version(given)
        choices = {
            "top": as_name(given["top"], "top") if "top" in given else None,
            "times": check_times(given.get("times", [])),
            "max_order": as_whole(given["max_order"], "max_order", least=1) if "max_order" in given else None,
        }
    except ModelError as error:
        line = text.count("\n", 0, found.start()) + 1
        raise ModelError(f"<?faultcast?>: {error}", f"line {line}", file) from None
    return {key: value for key, value in choices.items() if value}


def without_choices(text: str) -> str:
    return _INSTRUCTION.sub(lambda match: "" if match[1] else match[0], text)
