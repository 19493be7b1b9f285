"""Keeping a CI runner from taking users' text for a command. `console.emit` and `to_json` apply it."""

import re

# Actions' older syntax and Azure's count anywhere in a line of a log, not only at its start.
_ANYWHERE = r"(?i)##(?=(vso)?\[)"
_AT_LINE_START = r"(?m)^([ \t]*):(?=:)"


def log_safe(text: str, format_name: str = "text") -> str:
    """The formats that people read are changed. Tables and graphs are data, and stay as they are."""
    if format_name == "text":
        text = re.sub(_AT_LINE_START, r"\1:\\", text)
    return re.sub(_ANYWHERE, "## ", text) if format_name in ("text", "markdown", "github") else text


def log_safe_json(data: bytes) -> bytes:
    """In JSON an escape is the same text."""
    return re.sub(_ANYWHERE.encode(), rb"#\\u0023", data) if b"##" in data else data
