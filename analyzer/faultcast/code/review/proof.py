"""The proof of one claim. Its legs run from the cheapest, and stop at the first that does not hold."""

import os
from collections.abc import Sequence

import msgspec

from faultcast.code.project.files import Project
from faultcast.code.results.review import ClaimOutcome, JudgedClaim
from faultcast.code.review.base import Base
from faultcast.code.review.claims import Claim, Rejected
from faultcast.code.review.fixes import DoesNotApply, Files, fixed_files
from faultcast.code.review.suite import Suite
from faultcast.code.review.witness import Witness
from faultcast.code.source.versions import Version, can_trip, saved_like, with_decoy

_ON_CHANGE, _WITH_FIX, _ON_BASE = "on the code as it is", "with the fix", "on the base"


class Proof:
    """Making one runs nothing, and raises `Rejected` if the claim does not fit the project."""

    def __init__(self, project: Project, claim: Claim, test_command: Sequence[str], start: str) -> None:
        self._project, self._claim, statement = project, claim, claim.statement
        self.path = statement.path
        self._content = project.read(statement.path) if project.source(statement.path) else None
        self._version = _claimed_version(project, statement.path, self._content)
        if not 1 <= statement.line <= len(self._version.file.code_lines):
            raise Rejected("invalid", f"{statement.path} has no line {statement.line}.")
        self._function = self._version.function_at(statement.line)
        if self._function and self._function.is_test:
            raise Rejected("invalid", f"{self._function.name} is a test, not product code.")
        for place in statement.files.values():
            _require_free(project, place)
        self._fix: Files | None = None
        self._why_unfixed = "It came with no fix."
        try:
            self._fix = fixed_files(project, claim.fix, test_command, start) if claim.fix else None
        except DoesNotApply as error:
            self._why_unfixed = str(error)
        if shared := sorted((self._fix or {}).keys() & statement.files.values()):
            raise Rejected("invalid", f"Both the fix and the witness write {shared[0]}.")

    def judge(self, suite: Suite, base: Base | None) -> JudgedClaim:
        claim, function = self._claim, self._function
        witness, output = Witness(claim, suite), ""
        judged = stated(claim)
        judged.function = function.name if function else None
        try:
            first = witness.steady_run({}, _ON_CHANGE)
            if first.passed:
                raise Rejected("passes", f"The witness passes {_ON_CHANGE}.")
            output = witness.output_of(first)
            outcome = self._outcome(witness, suite, base)
        except Rejected as error:
            return rejected(judged, error, output)
        return msgspec.structs.replace(
            judged,
            outcome=outcome,
            output=output,
            fix=_text(claim.fix) if claim.fix and outcome != "changed" else None,
            detail=self._why_unfixed if outcome == "changed" else "",
            witness={name: _text(content) for name, content in claim.witness.items()},
            files=claim.statement.files,
            code_hash=self._version.hash_of(function),
            start_line=function.start_line if function else 1,
        )

    def _outcome(self, witness: Witness, suite: Suite, base: Base | None) -> ClaimOutcome:
        path = self.path
        if self._fix is not None and self._fix_works(witness, self._fix):
            self._require_reach(witness, self._fix, path, _WITH_FIX)
            self._require_still_failing(witness, self._fix)
            suite.require_as_before(self._fix)
            return "regression" if base and _passes_on_base(witness, base.files()) else "defect"
        if base is None or not _passes_on_base(witness, files := base.files()):
            raise Rejected("no-fix", self._why_unfixed)
        self._require_reach(witness, files, base.earlier_path(path) or path, _ON_BASE)
        self._require_still_failing(witness, {path: files.get(path, self._content)})
        return "changed"

    def _require_still_failing(self, witness: Witness, mended: Files) -> None:
        """For a witness that runs the function for show, and then counts its runs or searches the text."""
        decoys = {path: with_decoy(path, self._project.read(path), mended[path]) for path in mended}
        if witness.run(decoys, _ON_CHANGE).passed:
            if witness.run({}, _ON_CHANGE).passed:
                raise Rejected("flaky", f"The witness both passes and fails {_ON_CHANGE}.")
            raise Rejected("does-not-reach", "The witness passes once the fix is merely quoted in a comment.")

    def _fix_works(self, witness: Witness, fix: Files) -> bool:
        run = witness.steady_run(fix, _WITH_FIX)
        last = witness.output_of(run).rpartition("\n")[2]
        self._why_unfixed = f"The witness also fails {_WITH_FIX}" + (f": {last}" if last else ".")
        return run.passed

    def _require_reach(self, witness: Witness, files: Files, path: str, where: str) -> None:
        """The tripwire is also tried unarmed, or reading the text, or a build error, would do."""
        name = self._function.name if self._function else path
        content = files.get(path, self._content) or b""
        version = Version.parsed(path, content)
        function = version.counterpart(self._function, self._version) if version and self._function else None
        if version is None or (self._function and not function):
            raise Rejected("does-not-reach", f"{name} does not exist {where}.")
        wired = (saved_like(content, version.with_tripwire(function, armed=on)) for on in (True, False))
        armed, unarmed = ({**files, path: with_decoy(path, each, self._content)} for each in wired)
        if witness.passes(armed, where):
            raise Rejected("does-not-reach", f"The witness passes without running {name}.")
        if not (run := witness.run(unarmed, where)).passed:
            raise Rejected(
                "does-not-reach",
                f"The witness depends on the text of {name}: an edit that does nothing fails it.",
                witness.output_of(run),
            )


def stated(claim: Claim) -> JudgedClaim:
    said = claim.statement
    return JudgedClaim(
        name=claim.name, path=said.path, line=said.line, title=" ".join(said.title.split()),
        outcome="rejected", expected=said.expected.strip(), command=said.command,
    )  # fmt: skip


def rejected(claim: JudgedClaim, error: Rejected, output: str = "") -> JudgedClaim:
    return msgspec.structs.replace(
        claim, reason=error.reason, detail=str(error), output=error.output or output
    )


def _passes_on_base(witness: Witness, files: Files) -> bool:
    """A witness that hangs there does not pass there."""
    try:
        first = witness.run(files, _ON_BASE)
    except Rejected:
        return False
    if first.passed:
        witness.confirm(first, files, _ON_BASE)
    return first.passed


def _claimed_version(project: Project, path: str, content: bytes | None) -> Version:
    if content is None or path not in project.paths():
        raise Rejected("invalid", f"The project has no file {path}, counting from its root.")
    if not can_trip(path):
        raise Rejected("invalid", f"No claim can be proved in the language of {path}.")
    version = Version.parsed(path, content)
    if version is None:
        raise Rejected("invalid", f"{path} cannot be parsed.")
    if left_out := project.selection.left_out(path, version.file):
        raise Rejected("invalid", f"{path} is not product code: {left_out.kind}, {left_out.reason}.")
    return version


def _require_free(project: Project, path: str) -> None:
    place = project.root / path
    if os.path.lexists(place):
        raise Rejected("invalid", f"`files` would replace {path}.")
    folder = next(parent for parent in place.parents if os.path.lexists(parent))
    if os.path.realpath(folder) != str(folder) or not folder.is_dir():
        raise Rejected("invalid", f"`files` would put {path} behind a link or inside a file.")


def _text(content: bytes) -> str:
    return content.decode(errors="replace")
