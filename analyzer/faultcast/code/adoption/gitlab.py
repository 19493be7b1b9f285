"""Fitting a job into the GitLab pipeline that a project has, with the files that it includes.

A job must name a stage that exists, or the whole pipeline is void. And it must never be a pipeline's only
job, or GitLab would judge a merge request by it without the tests.
"""

import re
from pathlib import Path
from typing import Any, NamedTuple

from faultcast.code.adoption.gitlab_files import Pipeline

LAST_STAGE = ".post"
"""Every pipeline has it, and GitLab starts none that has jobs in no other."""
_IN_MERGE_REQUEST = re.compile(
    r"""\$CI_PIPELINE_SOURCE *=[=~] *["'/][^"'/]*merge_request|merge_request_event["'] *== """
    r"""|(?<!!)\$CI_MERGE_REQUEST_\w+(?![\w ]*== *(?:null|""|''))\b"""
)


class Fit(NamedTuple):
    stage: str
    in_merge_requests: bool
    """The job gets rules for them. With no rules, it runs in the pipelines that plain jobs run in."""
    unread: list[str]
    """Included files that are not in the repository."""
    texts: list[str]
    """Of the included files that are."""


def fit(root: Path, text: str) -> Fit:
    pipeline = Pipeline(root, text)
    jobs = pipeline.jobs()
    if isinstance(workflow := pipeline.keys.get("workflow"), dict) and workflow.get("rules"):
        # `workflow` alone decides which pipelines a job with no rules joins.
        in_merge_requests = False
        may_be_alone = bool(jobs) and all(job.keys() & {"rules", "only", "except"} for job in jobs)
    else:
        chance = max((_chance_in_merge_requests(pipeline, job) for job in jobs), default=0)
        in_merge_requests, may_be_alone = chance > 0 or not (jobs or pipeline.unread), 0 < chance < 1
    stage = LAST_STAGE if may_be_alone else _stage(pipeline)
    return Fit(stage, in_merge_requests, pipeline.unread, pipeline.texts)


def _stage(pipeline: Pipeline) -> str:
    if pipeline.unread and not pipeline.has_own_stages:
        return LAST_STAGE
    listed = pipeline.flat(pipeline.keys.get("stages"))
    stages = [stage for stage in listed if isinstance(stage, str) and not stage.startswith(".")]
    return stages[0] if stages and "test" not in stages else "test"


def _chance_in_merge_requests(pipeline: Pipeline, job: dict[str, Any]) -> float:
    """1 if the job runs in every merge request's pipeline, 0.5 if in some, else 0."""
    only = job.get("only")
    if "merge_requests" in pipeline.flat(only.get("refs") if isinstance(only, dict) else only):
        return 1 if isinstance(only, list) and "except" not in job else 0.5
    for position, rule in enumerate(pipeline.flat(job.get("rules"))):
        condition = str(rule.get("if", "")) if isinstance(rule, dict) else ""
        if not _IN_MERGE_REQUEST.search(condition):
            continue
        is_plain = not re.search(r"&&|_(?:BRANCH_NAME|TITLE|LABELS|DRAFT|TYPE)\b", condition)
        if rule.get("when") != "never":
            return 1 if is_plain and position == 0 and rule.keys() <= {"if", "variables"} else 0.5
        if is_plain and rule.keys() <= {"if", "when"}:
            break
    return 0
