"""Any result as JSON."""

import json

import msgspec


def to_json(result: object) -> bytes:
    """Indented UTF-8. The same result gives the same bytes; infinity and NaN become null."""
    try:
        return msgspec.json.format(msgspec.json.encode(result), indent=1) + b"\n"
    except UnicodeEncodeError:
        # A file name that is not UTF-8 holds lone surrogates, which only escapes can carry.
        return json.dumps(msgspec.to_builtins(result), indent=1).encode() + b"\n"
