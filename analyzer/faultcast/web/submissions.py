"""Jobs whose outcome is stored: a model is on disk before it gets an id, and a result before it is sent."""

import secrets
from typing import TypeVar

from starlette.concurrency import run_in_threadpool

from faultcast.systems import Kind
from faultcast.web.jobs.job import CANCELLED, Job, Outcome
from faultcast.web.jobs.runner import Runner
from faultcast.web.jobs.tasks import Solve
from faultcast.web.problems import Problem, Refusal
from faultcast.web.store.results import Page, Record, Results, Summary

S = TypeVar("S", bound=Summary)


class Submissions:
    def __init__(self, results: Results, runner: Runner) -> None:
        self._results, self._runner = results, runner
        self._jobs: dict[str, Job] = {}
        for result_id, task in results.unfinished():
            self._start(result_id, task)

    def submit(self, task: Solve) -> str:
        self._runner.check_room(len(task.content))
        result_id = secrets.token_hex(12)
        self._results.add(result_id, task)
        self._start(result_id, task)
        return result_id

    async def get(self, result_id: str, wait: float | None) -> Record:
        if wait != 0 and (job := self._jobs.get(result_id)):
            await job.wait(wait)
        return await run_in_threadpool(self._get, result_id)

    def page(self, kind: Kind | None, limit: int, offset: int) -> Page:
        page = self._results.page(kind, limit, offset)
        return Page(page.total, [_live(summary, self._jobs.get(summary.id)) for summary in page.results])

    def cancel(self, result_id: str) -> Record:
        if job := self._jobs.get(result_id):
            job.cancel()
            job.outcome.result()
        else:
            # Another server on the same database may be solving it.
            self._results.finish(result_id, CANCELLED, 0)
        return self._get(result_id)

    def delete(self, result_id: str) -> None:
        self._results.delete(result_id)
        if job := self._jobs.pop(result_id, None):
            job.cancel()

    def _get(self, result_id: str) -> Record:
        job = self._jobs.get(result_id)
        return _live(self._results.get(result_id), job)

    def _start(self, result_id: str, task: Solve) -> None:
        def keep(outcome: Outcome, seconds: float) -> Outcome:
            try:
                self._results.finish(result_id, outcome, seconds)
            except Refusal as refusal:
                # The job stays listed, to say so. Its model is still stored, and runs at the next start.
                return refusal.problem
            self._jobs.pop(result_id, None)
            return b""

        self._jobs[result_id] = job = Job(task, len(task.content), keep)
        self._runner.submit(job)


def _live(summary: S, job: Job | None) -> S:
    if job and summary.status == "queued":
        outcome = job.outcome.result() if job.outcome.done() else None
        if isinstance(outcome, Problem) and outcome.code == "storage":
            summary.status, summary.error = "failed", outcome
        else:
            summary.status, summary.progress = "queued" if job.started is None else "running", job.progress()
    return summary
