"""Submitted models and what came of them."""

from collections.abc import Iterator
from typing import Any, Literal

import msgspec

from faultcast.systems import Kind
from faultcast.web.jobs.job import JobProgress, Outcome
from faultcast.web.jobs.tasks import Solve
from faultcast.web.problems import Problem, Refusal
from faultcast.web.store.database import Database, now

_COLUMNS = "id, kind, created, status, seconds, error, options"


class Summary(msgspec.Struct):
    """`seconds` is the wall time of solving, without the wait for a turn."""

    id: str
    kind: Kind
    created: str
    status: Literal["queued", "running", "done", "failed", "cancelled"]
    seconds: float | None
    error: Problem | None
    options: dict[str, Any]
    progress: JobProgress | None


class Record(Summary):
    """`result` is what `faultcast solve KIND --format json` prints, once `status` is `done`."""

    result: Any


class Page(msgspec.Struct):
    """The newest first."""

    total: int
    results: list[Summary]


class Results:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, result_id: str, task: Solve) -> None:
        with self._database.connection() as connection:
            connection.execute(
                "INSERT INTO results (id, kind, created, status, suffix, options, model) "
                "VALUES (?, ?, ?, 'queued', ?, ?, ?)",
                (result_id, task.kind, now(), task.suffix, msgspec.json.encode(task.options), task.content),
            )

    def finish(self, result_id: str, outcome: Outcome, seconds: float) -> None:
        """A result that is finished or deleted already stays so."""
        values: tuple[str, bytes | None, bytes | None]
        if isinstance(outcome, Problem):
            values = (
                "cancelled" if outcome.code == "cancelled" else "failed",
                msgspec.json.encode(outcome),
                None,
            )
        else:
            values = ("done", None, outcome)
        with self._database.connection() as connection:
            connection.execute(
                "UPDATE results SET status = ?, error = ?, result = ?, seconds = ?, model = NULL "
                "WHERE id = ? AND status = 'queued'",
                (*values, seconds, result_id),
            )

    def unfinished(self) -> Iterator[tuple[str, Solve]]:
        with self._database.connection() as connection:
            rows = connection.execute(
                "SELECT id, kind, model, suffix, options FROM results WHERE status = 'queued' ORDER BY number"
            ).fetchall()
        for result_id, kind, model, suffix, options in rows:
            yield result_id, Solve(kind, model, suffix, msgspec.json.decode(options))

    def get(self, result_id: str) -> Record:
        with self._database.connection() as connection:
            row = connection.execute(
                f"SELECT {_COLUMNS}, result FROM results WHERE id = ?", (result_id,)
            ).fetchone()
        if row is None:
            raise _unknown()
        return Record(
            **msgspec.structs.asdict(_summary(row)), result=row[-1] and msgspec.Raw(row[-1].rstrip())
        )

    def page(self, kind: Kind | None, limit: int, offset: int) -> Page:
        chosen, values = "FROM results WHERE :kind IS NULL OR kind = :kind", {"kind": kind}
        with self._database.connection() as connection:
            (total,) = connection.execute(f"SELECT count(*) {chosen}", values).fetchone()
            rows = connection.execute(
                f"SELECT {_COLUMNS} {chosen} ORDER BY number DESC LIMIT :limit OFFSET :offset",
                {**values, "limit": limit, "offset": offset},
            ).fetchall()
        return Page(total, list(map(_summary, rows)))

    def delete(self, result_id: str) -> None:
        with self._database.connection() as connection:
            if not connection.execute("DELETE FROM results WHERE id = ?", (result_id,)).rowcount:
                raise _unknown()


def _summary(row: Any) -> Summary:
    result_id, kind, created, status, seconds, error, options, *_ = row
    found = msgspec.json.decode(error, type=Problem) if error else None
    return Summary(result_id, kind, created, status, seconds, found, msgspec.json.decode(options), None)


def _unknown() -> Refusal:
    return Refusal("not_found", "No result has this id. GET /api/v1/results lists them.")
