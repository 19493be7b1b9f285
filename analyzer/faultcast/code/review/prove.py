"""`prove` from start to end."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple, get_args

from faultcast.code.check.comparison import branch
from faultcast.code.hints.reviews import keep_as_latest
from faultcast.code.history.git.repository import find_repository
from faultcast.code.project.files import Project
from faultcast.code.project.selection import within
from faultcast.code.results.review import ClaimOutcome, JudgedClaim, ReviewResult
from faultcast.code.review.added_tests import OwnTests
from faultcast.code.review.base import Base, inner_folder
from faultcast.code.review.claims import Claim, Rejected, Unreadable, read_claims
from faultcast.code.review.proof import Proof, rejected, stated
from faultcast.code.review.suite import Suite, named
from faultcast.code.sandbox.sandbox import Sandbox
from faultcast.errors import FaultcastError
from faultcast.files import real_path
from faultcast.progress import Progress, silent


class ProveOptions(NamedTuple):
    command: Sequence[str]
    """Runs the project's tests."""
    base: str | None = None
    linked: Sequence[str] = ()
    pass_env: Sequence[str] = ()
    withheld: Sequence[str] = ()
    """Variables that no test may see, whatever they look like."""


def prove(
    path: str | os.PathLike[str],
    claims: str | os.PathLike[str] | None,
    options: ProveOptions,
    progress: Progress = silent,
) -> ReviewResult:
    """The test command starts in the copy of the folder `path`. `claims` may be left out."""
    folder = None if claims is None else real_path(claims)
    read = read_claims(folder) if folder else []
    with open_project(path) as project:
        base = Base(project, merge_base(project, options.base), folder) if options.base is not None else None
        with open_prover(project, path, options, base, folder) as prover:
            result = prover.judge(read, progress)
        keep_as_latest(project.root, result)
    if folder and not read:
        result.notices.append(f"{claims} holds no claim.")
    return result


def open_project(path: str | os.PathLike[str]) -> Project:
    """The whole of it: the tests may start in a folder that git ignores, such as a build's."""
    folder = real_path(path)
    repository = find_repository(folder) if folder.exists() else None
    if repository and not repository.work_tree:
        raise FaultcastError("A bare repository has no files to test. Use a clone.")
    return Project((repository and repository.work_tree) or folder)


def merge_base(project: Project, base: str) -> str:
    if project.repository is None:
        raise FaultcastError(f"{project.root} is in no git repository, so it has no base. Leave out --base.")
    return branch(project.repository, base, project.revision).bases[0] or ""


class Prover:
    """The copy is made, and the tests are run, only once something needs them."""

    def __init__(
        self, project: Project, start: Path, options: ProveOptions, base: Base | None, apart: str | None
    ):
        self._project, self._options, self._base = project, options, base
        self._start = "/".join(start.relative_to(project.root).parts)
        self._apart = dict.fromkeys(path for path in project.paths() if apart and within(path, apart))
        self._suite: Suite | None = None

    def suite(self, paths: Sequence[str] = ()) -> Suite:
        """`paths` are the files that claims will be about."""
        options = self._options
        if self._suite is None:
            sandbox = Sandbox(
                self._project, command=options.command, linked=options.linked, pass_env=options.pass_env
            )
            self._suite = Suite(sandbox, options.command, self._start, self._apart, options.withheld)
        rewritten = {path: self._project.read(path) for path in paths}
        self._suite.run_first(rewritten)
        return self._suite

    def judge(self, claims: Sequence[Claim | Unreadable], progress: Progress = silent) -> ReviewResult:
        prepared = [self._prepare(claim) for claim in claims]
        proofs = [each for each in prepared if isinstance(each, Proof)]
        judged = [each for each in prepared if isinstance(each, JudgedClaim)]
        own_tests = OwnTests(self._project, self._base) if self._base else None
        result = ReviewResult(
            revision=self._project.revision, base=self._base.commit if self._base else None, claims=judged
        )
        if proofs or own_tests:
            progress("Proving", 0, len(proofs))
            suite = self.suite([proof.path for proof in proofs])
            for done, proof in enumerate(proofs, 1):
                judged.append(proof.judge(suite, self._base))
                progress("Proving", done, len(proofs))
            result.added_tests = own_tests.try_on_base(suite) if own_tests else None
            result.already_failing = suite.already_failing
            result.notices += _notices(suite)
        judged.sort(key=lambda claim: (get_args(ClaimOutcome).index(claim.outcome), claim.name))
        return result

    def close(self) -> None:
        if self._suite:
            self._suite.sandbox.close()

    def _prepare(self, claim: Claim | Unreadable) -> Proof | JudgedClaim:
        if isinstance(claim, Unreadable):
            return JudgedClaim(name=claim.name, outcome="rejected", reason="invalid", detail=claim.detail)
        try:
            return Proof(self._project, claim, self._options.command, self._start)
        except Rejected as error:
            return rejected(stated(claim), error)


@contextmanager
def open_prover(
    project: Project,
    path: str | os.PathLike[str],
    options: ProveOptions,
    base: Base | None,
    claims: Path | None,
) -> Iterator[Prover]:
    if not options.command:
        raise FaultcastError(
            "Give the command that runs the project's tests after `--`, such as: -- pytest -q"
        )
    start = real_path(path)
    prover = Prover(
        project, start if start.is_dir() else start.parent, options, base, inner_folder(project, claims)
    )
    try:
        yield prover
    finally:
        prover.close()


def _notices(suite: Suite) -> list[str]:
    failing = suite.already_failing
    notices = [f"These tests already fail, so fixes were judged on the rest: {named(failing)}."] * bool(
        failing
    )
    confinement = suite.sandbox.confinement
    notices += [confinement.describe(network=False)] if confinement.gaps(network=False) else []
    return notices + suite.sandbox.notices()
