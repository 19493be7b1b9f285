"""How large a source file may be, and how long its parser may take."""

from faultcast.code.source.languages import is_notebook

MAX_BYTES = 2_000_000
NOTEBOOK_FACTOR = 20
"""A notebook is mostly output, so its file may be this much larger. Its code has the usual limit."""
PARSE_SECONDS = 30.0
"""For an empty file; each megabyte adds twice as much again."""
WORKER_MEMORY_BYTES = 2 << 30


def size_limit(path: str, max_bytes: int) -> int:
    return max_bytes * NOTEBOOK_FACTOR if is_notebook(path) else max_bytes


def oversize(path: str, size: int, max_bytes: int) -> str | None:
    """The reason to skip a file of this size, if there is one."""
    limit = size_limit(path, max_bytes)
    if size <= limit:
        return None
    amount = f"{limit // 1_000_000} MB" if limit and limit % 1_000_000 == 0 else f"{limit:,} bytes"
    return f"larger than the size limit of {amount}"


def time_limit(size: int, seconds: float) -> float:
    return seconds * (1 + 2 * min(size, 10_000_000) / 1_000_000)
