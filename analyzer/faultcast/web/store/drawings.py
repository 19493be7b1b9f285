"""The editors' models. They are saved as they are, mistakes and all, and wait in a bin once deleted."""

from typing import Annotated

import msgspec

from faultcast.systems import Kind
from faultcast.web.problems import Refusal
from faultcast.web.store.database import Database, now


class Drawing(msgspec.Struct):
    kind: Kind
    name: Annotated[str, msgspec.Meta(max_length=1000)]
    revision: Annotated[int, msgspec.Meta(ge=0, le=2**53)]
    """When saving, the revision that the changes were made to."""
    document: msgspec.Raw


class Drawings:
    def __init__(self, database: Database) -> None:
        self._database = database

    def save(self, drawing_id: str, drawing: Drawing) -> int:
        """The new revision. Refuses to overwrite changes that the sender has not seen.

        A model that another window put in the bin comes back, since someone is still working on it.
        """
        with self._database.connection() as connection:
            changed = connection.execute(
                "INSERT INTO drawings VALUES (:id, :kind, :name, :revision + 1, :updated, :document, NULL) "
                "ON CONFLICT (id) DO UPDATE SET name = :name, revision = :revision + 1, updated = :updated, "
                "document = :document, deleted = NULL WHERE revision = :revision",
                msgspec.structs.asdict(drawing)
                | {"id": drawing_id, "updated": now(), "document": bytes(drawing.document)},
            ).rowcount
        if not changed:
            raise Refusal("conflict", "This model was changed in another window.")
        return drawing.revision + 1

    def get(self, drawing_id: str) -> Drawing:
        with self._database.connection() as connection:
            row = connection.execute(
                "SELECT kind, name, revision, document, deleted FROM drawings WHERE id = ?", (drawing_id,)
            ).fetchone()
        if row is None:
            raise Refusal("not_found", "No saved model has this id.")
        if row[4]:
            raise Refusal("not_found", "This model is in the bin. Restore it on the first page.")
        return Drawing(row[0], row[1], row[2], msgspec.Raw(row[3]))

    def listing(self, *, in_bin: bool = False) -> list[dict[str, str]]:
        """The latest first. In the bin, `updated` is when the model was deleted."""
        with self._database.connection() as connection:
            rows = connection.execute(
                "SELECT id, kind, name, coalesce(deleted, updated) AS latest FROM drawings "
                "WHERE (deleted IS NOT NULL) = ? ORDER BY latest DESC",
                (in_bin,),
            ).fetchall()
        return [dict(zip(("id", "kind", "name", "updated"), row, strict=True)) for row in rows]

    def put_in_bin(self, drawing_id: str) -> None:
        with self._database.connection() as connection:
            connection.execute("UPDATE drawings SET deleted = ? WHERE id = ?", (now(), drawing_id))

    def restore(self, drawing_id: str) -> None:
        with self._database.connection() as connection:
            restored = connection.execute("UPDATE drawings SET deleted = NULL WHERE id = ?", (drawing_id,))
            if not restored.rowcount:
                raise Refusal("not_found", "This model was deleted for good.")

    def erase(self, drawing_id: str) -> None:
        """Only from the bin."""
        with self._database.connection() as connection:
            connection.execute("DELETE FROM drawings WHERE id = ? AND deleted IS NOT NULL", (drawing_id,))
