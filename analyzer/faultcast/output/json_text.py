"""Any result as JSON."""

import json

import msgspec

from faultcast.output.ci_log import log_safe_json


def to_json(result: object) -> bytes:
    """Indented UTF-8. The same result gives the same bytes; infinity and NaN become null."""
    try:
        data = msgspec.json.format(msgspec.json.encode(result), indent=1)
    except UnicodeEncodeError:
        # A file name that is not UTF-8 holds lone surrogates, which only escapes can carry.
        data = json.dumps(msgspec.to_builtins(result), indent=1).encode()
    return log_safe_json(data) + b"\n"
