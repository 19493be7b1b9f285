"""Running the agent in a copy of its own, and taking its claims out."""

import contextlib
import os
import shlex
import shutil
import sys
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import NamedTuple

from faultcast.code.history.git.repository import find_repository
from faultcast.code.history.git.staging import index_of_work_tree
from faultcast.code.project.files import Project
from faultcast.code.review.agents import CLAIMS_PLACEHOLDER, Agent
from faultcast.code.review.claims import Claim, Unreadable, read_claims
from faultcast.code.review.fixes import Files
from faultcast.code.review.prove import ProveOptions
from faultcast.code.review.suite import last_lines
from faultcast.code.sandbox.sandbox import Command, Run, Sandbox
from faultcast.errors import FaultcastError
from faultcast.output.terminal import printable
from faultcast.progress import Progress

CLAIMS_VARIABLE = "FAULTCAST_CLAIMS"
_SHORTEST_SECRET = 12


class AgentWork(NamedTuple):
    claims: list[Claim | Unreadable]
    failure: str | None
    """Why the agent did not end well. It may have written claims all the same."""
    notices: list[str]


def require_installed(agent: Agent, folder: Path) -> None:
    program = agent.command[0]
    if not shutil.which(str(folder / program) if os.path.dirname(program) else program):
        raise FaultcastError(f"The agent {program} was not found. Install it, or give its whole path.")


def run_agent(
    project: Project, agent: Agent, brief: str, budget: float, options: ProveOptions, progress: Progress
) -> AgentWork:
    """The agent gets the variables `options.withheld`, and the network."""
    with Sandbox(
        project, command=options.command, linked=options.linked, pass_env=options.pass_env
    ) as sandbox:
        if agent.package and not sandbox.confinement.mechanism:
            raise FaultcastError(
                "This system cannot confine the agent, and --agent would let it run any command unasked. "
                "Give its command yourself, with the permissions that you choose, in --agent-command."
            )
        claims, homes = sandbox.private / "claims", [Path.home() / home for home in agent.homes]
        for folder in (claims, *homes):
            with contextlib.suppress(OSError):
                folder.mkdir(parents=True)
        words = [word.replace(CLAIMS_PLACEHOLDER, str(claims)) for word in agent.command]
        variables = {CLAIMS_VARIABLE: str(claims), **_own_program(sandbox)}
        told = brief.encode("utf-8", "backslashreplace")
        command = Command(
            words, budget, files=_all_staged(sandbox), stdin=told,
            variables=variables, network=True,
            secrets=options.withheld, writable=[claims, *filter(Path.exists, homes)],
        )  # fmt: skip
        run = _watch(sandbox, command, progress)
        keys = [os.environ[name] for name in set(options.withheld) & set(sandbox.withheld)]
        keys = [key for key in keys if len(key) >= _SHORTEST_SECRET]
        read = read_claims(claims) if claims.is_dir() and not claims.is_symlink() else []
        failure = _failure(sandbox, agent, run, budget)
        for key in keys:
            failure = failure and failure.replace(key, "***")
        return AgentWork([_without(keys, claim) for claim in read], failure, sandbox.notices())


def _watch(sandbox: Sandbox, command: Command, progress: Progress) -> Run:
    started = time.monotonic()
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(sandbox.run, command)
        try:
            while not running.done():
                progress("Reviewing", int(time.monotonic() - started), int(command.seconds) + 1)
                wait([running], timeout=1)
        except BaseException:
            sandbox.stop()
            raise
        return running.result()


def _all_staged(sandbox: Sandbox) -> Files:
    """So that `git diff` shows the agent's edits alone, and `git checkout .` keeps the user's."""
    repository = find_repository(sandbox.root) if (sandbox.root / ".git").is_dir() else None
    if repository is None:
        return {}
    index, objects = index_of_work_tree(repository, sandbox.private)
    alternates = ".git/objects/info/alternates"
    return {".git/index": index, alternates: (sandbox.read(alternates) or b"") + os.fsencode(objects) + b"\n"}


def _own_program(sandbox: Sandbox) -> dict[str, str]:
    """With which the agent proves its claims. It is named in full too, since a login shell resets PATH."""
    program = sandbox.private / "bin" / ("faultcast.cmd" if os.name == "nt" else "faultcast")
    program.parent.mkdir()
    path = sandbox.environment.get("PATH", os.defpath)
    posix = f'#!/bin/sh\nPATH={shlex.quote(path)} exec {shlex.quote(sys.executable)} -P -m faultcast "$@"\n'
    program.write_text(f'@"{sys.executable}" -P -m faultcast %*\n' if os.name == "nt" else posix)
    program.chmod(0o755)
    return {"FAULTCAST_PROGRAM": str(program), "PATH": os.pathsep.join([str(program.parent), path])}


def _failure(sandbox: Sandbox, agent: Agent, run: Run, budget: float) -> str | None:
    if run.passed:
        return None
    program = agent.command[0]
    if run.start_error:
        return f"Cannot run the agent {program}: {run.start_error}."
    if run.status is None:
        return f"The agent {program} had not ended after {budget:g} seconds. Raise --budget."
    said = "\n".join(map(printable, last_lines(sandbox, run).splitlines()))
    advice = "If it lacks a key, see --agent-env; if it cannot write its own files, --agent-folder."
    return f"The agent {program} failed with exit code {run.status}. {advice}" + (
        f" It said:\n{said}" if said else ""
    )


def _without(keys: Sequence[str], claim: Claim | Unreadable) -> Claim | Unreadable:
    """A claim may be posted, and its witness could read it."""
    if not any(key in repr(claim) for key in keys):
        return claim
    name = "(withheld)" if any(key in claim.name for key in keys) else claim.name
    return Unreadable(name, "It holds the value of one of the agent's keys.")
