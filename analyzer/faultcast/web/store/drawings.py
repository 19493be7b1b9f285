"""The editors' models. They are saved as they are, mistakes and all."""

from typing import Annotated

import msgspec

from faultcast.web.jobs.kinds import DrawnKind
from faultcast.web.problems import Refusal
from faultcast.web.store.database import Database, now


class Drawing(msgspec.Struct):
    kind: DrawnKind
    name: Annotated[str, msgspec.Meta(max_length=1000)]
    revision: Annotated[int, msgspec.Meta(ge=0, le=2**53)]
    """When saving, the revision that the changes were made to."""
    document: msgspec.Raw


class Drawings:
    def __init__(self, database: Database) -> None:
        self._database = database

    def save(self, drawing_id: str, drawing: Drawing) -> int:
        """The new revision. Refuses to overwrite changes that the sender has not seen."""
        with self._database.connection() as connection:
            changed = connection.execute(
                "INSERT INTO drawings VALUES (:id, :kind, :name, :revision + 1, :updated, :document) "
                "ON CONFLICT (id) DO UPDATE SET name = :name, revision = :revision + 1, updated = :updated, "
                "document = :document WHERE revision = :revision",
                msgspec.structs.asdict(drawing)
                | {"id": drawing_id, "updated": now(), "document": bytes(drawing.document)},
            ).rowcount
        if not changed:
            raise Refusal("conflict", "This model was changed in another window.")
        return drawing.revision + 1

    def get(self, drawing_id: str) -> Drawing:
        with self._database.connection() as connection:
            row = connection.execute(
                "SELECT kind, name, revision, document FROM drawings WHERE id = ?", (drawing_id,)
            ).fetchone()
        if row is None:
            raise Refusal("not_found", "No saved model has this id.")
        return Drawing(row[0], row[1], row[2], msgspec.Raw(row[3]))

    def listing(self) -> list[dict[str, str]]:
        with self._database.connection() as connection:
            rows = connection.execute(
                "SELECT id, kind, name, updated FROM drawings ORDER BY updated DESC"
            ).fetchall()
        return [dict(zip(("id", "kind", "name", "updated"), row, strict=True)) for row in rows]

    def delete(self, drawing_id: str) -> None:
        with self._database.connection() as connection:
            connection.execute("DELETE FROM drawings WHERE id = ?", (drawing_id,))
