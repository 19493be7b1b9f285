"""`review` from start to end: the brief, the agent, the proof."""

import math
import os
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from faultcast.cache import Cache
from faultcast.code.crashes.counting import find_crashes
from faultcast.code.hints.reviews import keep_as_latest
from faultcast.code.project.files import Project
from faultcast.code.project.selection import within
from faultcast.code.results.check import ChangeRisk, Hint
from faultcast.code.results.review import BriefResult, ReviewResult
from faultcast.code.review import subjects as choosing
from faultcast.code.review.agents import DEFAULT_BUDGET, Agent, choose_agent
from faultcast.code.review.base import Base, inner_folder
from faultcast.code.review.brief import Brief, Testing, write_brief
from faultcast.code.review.claims import Claim, Unreadable, write_claim
from faultcast.code.review.dossier import Dossiers
from faultcast.code.review.memory import Memory
from faultcast.code.review.prove import ProveOptions, open_project, open_prover
from faultcast.code.review.session import require_installed, run_agent
from faultcast.code.review.subjects import Subject
from faultcast.code.scanning.scan import ScanOptions, analyse_repository
from faultcast.errors import FaultcastError
from faultcast.files import real_path
from faultcast.output.terminal import percent, plural
from faultcast.progress import Progress, silent


class ReviewOptions(NamedTuple):
    command: Sequence[str] = ()
    """Runs the project's tests."""
    base: str | None = None
    top: int | None = None
    functions: Sequence[str] = ()
    """With none of these three, the change that `check` would look at."""
    agent: str | None = None
    agent_command: str | None = None
    agent_env: Sequence[str] = ()
    agent_folders: Sequence[str] = ()
    claims: str | None = None
    """Where the agent's claims are kept."""
    budget: float = DEFAULT_BUDGET
    """The agent's, in seconds."""
    min_risk: float | None = None
    min_lines: int | None = None
    """A change that reaches neither gets no agent. Its added tests are still tried."""
    coverage: Sequence[str] = ()
    probe: str | None = None
    crashes: Sequence[str] = ()
    linked: Sequence[str] = ()
    pass_env: Sequence[str] = ()
    cache: bool = True


class _Assignment:
    """What the agent is to look at."""

    def __init__(self, project: Project, start: Path, options: ReviewOptions, progress: Progress) -> None:
        if sum((options.base is not None, options.top is not None, bool(options.functions))) > 1:
            raise FaultcastError("Choose one of --base, --top and --function.")
        self._project, self._options = project, options
        self._folder = "/".join(start.relative_to(project.root).parts)
        self.memory = Memory(project, Cache.open(options.cache))
        self.base: Base | None = None
        self.recalled: list[Claim] = []
        self.notices: list[str] = []
        self._hints: list[Hint] = []
        self._is_slight = False
        hunts = options.top is not None or bool(options.functions)
        if hunts and (options.min_risk, options.min_lines) != (None, None):
            raise FaultcastError("--min-risk and --min-lines are for a change, not for --top or --function.")
        checked = None if hunts else choosing.checked_change(project, options.base, options.cache, progress)
        analysis = analyse_repository(
            project.root, ScanOptions(cache=options.cache, every_score=False), progress
        )
        crashes = (
            find_crashes(project, options.crashes, Cache.open(options.cache)) if options.crashes else None
        )
        self.notices += crashes.notices if crashes else []
        self._dossiers = Dossiers(project, analysis, options.coverage, options.probe, crashes)
        kept = real_path(options.claims) if options.claims else None
        self._apart = inner_folder(project, kept)
        if checked:
            if checked.base is None:
                raise FaultcastError("There is no commit yet to compare with. Commit first, or use --top N.")
            self.base = Base(project, checked.base, kept)
            self.subjects, self._hints = (
                self._own(choosing.changed_functions(analysis, checked)),
                checked.hints,
            )
            if checked.change and (slight := _too_slight(checked.change, options)):
                self._is_slight = True
                self.notices.append(slight)
        elif options.functions:
            self.subjects = self._unseen(choosing.named_functions(analysis, start, options.functions))
        else:
            self.subjects = self._unseen(
                self._own(choosing.riskiest_functions(analysis, self._folder))[: options.top]
            )

    def __bool__(self) -> bool:
        if self._is_slight:
            return False
        patches = self.base.patches if self.base else ()
        return bool(self.subjects) or any(self._project.selection.is_product(patch.path) for patch in patches)

    def brief(self, already_failing: Sequence[str] = (), budget: float | None = None) -> Brief:
        testing = Testing(self._options.command, self._folder, already_failing, budget)
        brief = write_brief(self._project, self.subjects, self._dossiers, testing, self.base, self._hints)
        self.notices += self._dossiers.notices()
        if brief.left_out:
            self.notices.append(
                f"The brief has no room for {plural(len(brief.left_out), 'less risky function')}."
            )
        return brief

    def _own(self, subjects: list[Subject]) -> list[Subject]:
        """Without the witnesses that an earlier review left in the project."""
        return [each for each in subjects if not (self._apart and within(each.function.path, self._apart))]

    def _unseen(self, subjects: list[Subject]) -> list[Subject]:
        known = {
            subject.row: claims for subject in subjects if (claims := self.memory.recall(subject)) is not None
        }
        self.recalled = [claim for claims in known.values() for claim in claims]
        if known:
            self.notices.append(
                f"Left out {plural(len(known), 'function')}, reviewed before and unchanged since. "
                "For another look, use --no-cache."
            )
        return [subject for subject in subjects if subject.row not in known]


def brief_of(
    path: str | os.PathLike[str], options: ReviewOptions, progress: Progress = silent
) -> BriefResult:
    """Nothing is run."""
    with open_project(path) as project:
        assignment = _Assignment(project, _start(path), options, progress)
        text = assignment.brief().text if assignment else "There is nothing to review.\n"
        return BriefResult(brief=text, notices=assignment.notices)


def review(path: str | os.PathLike[str], options: ReviewOptions, progress: Progress = silent) -> ReviewResult:
    """The test command starts in the copy of the folder `path`, and the agent at the copy's root."""
    agent = _agent(options)
    kept = real_path(options.claims) if options.claims else None
    keys = sorted({*agent.secrets(), *options.agent_env})
    proving = ProveOptions(options.command, None, options.linked, options.pass_env, keys)
    with open_project(path) as project:
        require_installed(agent, project.root)
        assignment = _Assignment(project, _start(path), options, progress)
        with open_prover(project, path, proving, assignment.base, kept) as prover:
            claims: list[Claim | Unreadable] = []
            briefed: list[Subject] = []
            if assignment:
                # First, so that no money is spent where no claim could be kept or judged.
                _keep([], kept, None)
                progress("Testing", 0, 1)
                suite = prover.suite(list({subject.function.path for subject in assignment.subjects}))
                progress("Testing", 1, 1)
                brief = assignment.brief(suite.already_failing, options.budget)
                work = run_agent(project, agent, brief.text, options.budget, proving, progress)
                claims, briefed = _named_apart(work.claims, assignment.recalled, kept), brief.subjects
                _keep(claims, kept, work.failure)
                assignment.notices += work.notices
            result = prover.judge([*assignment.recalled, *claims], progress)
        if options.cache:
            keep_as_latest(project.root, result)
        if assignment.base is None:
            assignment.memory.keep(briefed, [c for c in claims if isinstance(c, Claim)], result.claims)
    result.agent_ran, result.reviewed = bool(assignment), [subject.name for subject in briefed]
    nothing = (
        []
        if assignment or assignment.notices
        else ["There is no product code to review, so no agent was run."]
    )
    result.notices = list(dict.fromkeys([*nothing, *assignment.notices, *result.notices]))
    return result


def _too_slight(change: ChangeRisk, options: ReviewOptions) -> str | None:
    pairs = ((change.risk, options.min_risk), (change.written_lines, options.min_lines))
    reached = [value >= least for value, least in pairs if least is not None]
    facts = f"has a risk of {percent(change.risk)} and writes {plural(change.written_lines, 'line')}"
    return (
        f"No agent was run: the change {facts}, which is less than was asked."
        if reached and not any(reached)
        else None
    )


def _start(path: str | os.PathLike[str]) -> Path:
    place = real_path(path)
    return place if place.is_dir() else place.parent


def _agent(options: ReviewOptions) -> Agent:
    agent = choose_agent(options.agent, options.agent_command)
    if not 0 < options.budget < math.inf:
        raise FaultcastError(f"The budget must be a number of seconds above 0, not {options.budget}.")
    for folder in options.agent_folders:
        if not os.path.exists(folder):
            raise FaultcastError(f"--agent-folder {folder} does not exist. Make it first.")
    return agent._replace(homes=[*agent.homes, *(str(real_path(name)) for name in options.agent_folders)])


def _named_apart(
    claims: list[Claim | Unreadable], recalled: list[Claim], kept: Path | None
) -> list[Claim | Unreadable]:
    """No claim takes the name, or the folder, of one from an earlier review."""
    taken = {claim.name for claim in recalled} | set(os.listdir(kept) if kept and kept.is_dir() else ())
    renamed: list[Claim | Unreadable] = []
    for claim in claims:
        names = (
            f"{claim.name}-{number}" if number > 1 else claim.name for number in range(1, len(taken) + 2)
        )
        renamed.append(claim._replace(name=next(name for name in names if name not in taken)))
        taken.add(renamed[-1].name)
    return renamed


def _keep(claims: list[Claim | Unreadable], folder: Path | None, failure: str | None) -> None:
    """Raises the agent's `failure`, once the claims that it did write are safe."""
    sound = [claim for claim in claims if isinstance(claim, Claim)]
    try:
        if failure and sound and folder is None:
            folder = Path(tempfile.mkdtemp(prefix="faultcast-claims-"))
        if folder:
            folder.mkdir(parents=True, exist_ok=True)
            for claim in sound:
                write_claim(folder / claim.name, claim)
    except OSError as error:
        raise FaultcastError(f"Cannot keep the claims in {folder}: {error.strerror}.") from error
    if failure:
        rest = f"\nIt left {plural(len(sound), 'claim')} in {folder}, for `faultcast prove`." if sound else ""
        raise FaultcastError(failure + rest)
