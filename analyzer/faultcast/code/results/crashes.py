"""What `--crashes` adds to a result. Field names are the JSON keys."""

import msgspec


class CrashedFunction(msgspec.Struct, frozen=True, gc=False):
    """A function that is the project's innermost frame in some stack traces."""

    path: str
    function: str
    """`<module>` for the code outside all functions."""
    count: int
    line: int
    """Where it starts today."""
    types: list[str] = []
    """Of the exceptions, the commonest first. Their messages are never kept."""
    last_seen: str | None = None
    """In UTC. None if the log gives no date."""
    callers: list[str] = []
    """The project's further frames in its first stack trace, inside out, each as `path::function`."""

    @property
    def place(self) -> tuple[str, str, int]:
        return self.path, self.function, self.line

    def sentence(self) -> str:
        """Such as `crashed 3 times (KeyError), last on 2025-03-31`."""
        times = "once" if self.count == 1 else f"{self.count:,} times"
        known = [name for name in self.types if name != "unknown"][:3]
        types = f" ({', '.join(known)})" if known else ""
        return f"crashed {times}{types}" + (f", last on {self.last_seen[:10]}" if self.last_seen else "")
