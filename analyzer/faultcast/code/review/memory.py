"""The functions that an agent has reviewed, with the claims that held, so that none is paid for twice."""

import os
from collections.abc import Sequence

import msgspec

from faultcast.cache import Cache, digest
from faultcast.code.project.files import Project
from faultcast.code.results.review import JudgedClaim
from faultcast.code.review.claims import Claim, Statement
from faultcast.code.review.subjects import Subject
from faultcast.code.source.decoding import to_utf8


class _Kept(msgspec.Struct):
    name: str
    statement: Statement
    witness: dict[str, bytes]
    fix: bytes | None
    start_line: int


class Memory:
    def __init__(self, project: Project, cache: Cache) -> None:
        self._project, self._cache = project, cache

    def recall(self, subject: Subject) -> list[Claim] | None:
        """None if the function is new to us, as it now reads. Its claims must be proved again."""
        kept = self._cache.get("reviewed", self._key(subject), list[_Kept])
        if kept is None:
            return None
        claims = []
        for each in kept:
            moved = (
                subject.function.start_line - each.start_line
                if _holds(subject, each.statement, each.start_line)
                else 0
            )
            statement = msgspec.structs.replace(each.statement, line=each.statement.line + moved)
            claims.append(Claim(each.name, statement, each.witness, each.fix))
        return claims

    def keep(
        self, subjects: Sequence[Subject], claims: Sequence[Claim], judged: Sequence[JudgedClaim]
    ) -> None:
        """A claim about other code, such as a helper of theirs, is kept with the first of the `subjects`."""
        proven = {claim.name for claim in judged if claim.is_proven}
        own: dict[int, list[_Kept]] = {subject.row: [] for subject in subjects}
        for claim in (claim for claim in claims if claim.name in proven and subjects):
            holders = (each for each in subjects if _holds(each, claim.statement, each.function.start_line))
            holder = next(holders, subjects[0])
            kept = _Kept(
                claim.name, claim.statement, dict(claim.witness), claim.fix, holder.function.start_line
            )
            own[holder.row].append(kept)
        for subject in subjects:
            self._cache.put("reviewed", self._key(subject), own[subject.row])

    def _key(self, subject: Subject) -> str:
        function = subject.function
        lines = to_utf8(self._project.read(function.path) or b"").split(b"\n")
        text = b"\n".join(lines[function.start_line - 1 : function.end_line])
        return digest(os.fsencode(self._project.root), subject.name, text)


def _holds(subject: Subject, statement: Statement, start_line: int) -> bool:
    """Whether the claim lay in the function when that started at `start_line`."""
    function = subject.function
    return (
        statement.path == function.path
        and 0 <= statement.line - start_line <= function.end_line - function.start_line
    )
