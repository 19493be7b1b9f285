"""Fitting a job into the GitLab pipeline that a project has, with the files that it includes.

A job must name a stage that exists, or the whole pipeline is void. And it must never be a pipeline's only
job, or GitLab would judge a merge request by it without the tests.
"""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import yaml

_NOT_JOBS = frozenset(
    {"after_script", "before_script", "cache", "default", "image", "include", "services", "spec", "stages"}
    | {"variables", "workflow"}
)
_MOST_FILES = 150
_MOST_BYTES = 1_000_000
_DEEPEST = 11
LAST_STAGE = ".post"
"""Every pipeline has it, and GitLab starts none that has jobs in no other."""
_IN_MERGE_REQUEST = re.compile(
    r"""\$CI_PIPELINE_SOURCE *=[=~] *["'/][^"'/]*merge_request|merge_request_event["'] *== """
    r"""|(?<!!)\$CI_MERGE_REQUEST_\w+(?![\w ]*== *(?:null|""|''))\b"""
)


class _Reference(tuple[Any, ...]):
    pass


class _Loader(yaml.SafeLoader):
    pass


def _reference(loader: _Loader, node: Any) -> _Reference:
    return _Reference(loader.construct_sequence(node))


_Loader.add_constructor("!reference", _reference)
_Loader.add_multi_constructor("!", lambda *_: None)


class Pipeline:
    """As GitLab reads it: with its included files, `extends` and `!reference`."""

    def __init__(self, root: Path, text: str) -> None:
        self._root = root
        self._seen: set[Path] = set()
        self.unread: list[str] = []
        self.texts: list[str] = []
        self.keys: dict[str, Any] = {}
        self.has_own_stages = "stages" in self._merge(text)

    def _merge(self, text: str) -> dict[str, Any]:
        """A file's keys outrank those that it includes."""
        try:
            *_, document = None, *yaml.load_all(text, _Loader)
        except (yaml.YAMLError, ValueError, RecursionError):
            document = None
        own = {str(key): value for key, value in document.items()} if isinstance(document, dict) else {}
        for entry in list(self.flat(own.get("include"))):
            for path in self._included(entry):
                self.texts.append(path.read_text("utf-8-sig", "replace"))
                self._merge(self.texts[-1])
        for key, value in own.items():
            earlier = self.keys.get(key)
            self.keys[key] = (
                earlier | value if isinstance(earlier, dict) and isinstance(value, dict) else value
            )
        return own

    def _included(self, entry: Any) -> list[Path]:
        """An entry with rules or variables may or may not apply, so it counts as unread."""
        entry = entry if isinstance(entry, dict) else {"remote" if "://" in str(entry) else "local": entry}
        name = str(entry.get("local", "")).lstrip("/")
        plain = name and "rules" not in entry and "$" not in name and "inputs" not in entry
        pattern = re.sub(r"\*\*(?!/)", "**/*", re.sub(r"[][?]", r"[\g<0>]", name))
        try:
            found = sorted(self._root.glob(pattern)) if plain else []
        except ValueError:
            found = []
        readable = [
            path
            for path in found[: _MOST_FILES - len(self._seen)]
            if Path(os.path.realpath(path)).is_relative_to(self._root)
            and path.is_file()
            and os.access(path, os.R_OK)
            and path.stat().st_size <= _MOST_BYTES
        ]
        if not found or len(readable) < len(found):
            self.unread.append(str(next(iter(entry.values()), "")))
        fresh = [path for path in readable if path not in self._seen]
        self._seen.update(fresh)
        return fresh

    def flat(self, value: Any, seen: set[int] | None = None) -> Iterator[Any]:
        """The items of a list, with the lists and references in it opened."""
        seen = set() if seen is None else seen
        if not isinstance(value, list | _Reference):
            yield from [] if value is None else [value]
        elif id(value) not in seen:
            seen.add(id(value))
            for item in [self._follow(value)] if isinstance(value, _Reference) else value:
                yield from self.flat(item, seen)

    def _follow(self, reference: _Reference) -> Any:
        target: Any = self.keys
        for key in reference:
            target = target.get(str(key)) if isinstance(target, dict) else None
        return target

    def jobs(self) -> list[dict[str, Any]]:
        return [self._job(name) for name in self.keys if name not in _NOT_JOBS and not name.startswith(".")]

    def _job(self, name: str, within: tuple[str, ...] = ()) -> dict[str, Any]:
        """With what it extends."""
        own = self.keys.get(name)
        if not isinstance(own, dict) or name in within or len(within) > _DEEPEST:
            return {}
        whole: dict[str, Any] = {}
        for parent in self.flat(own.get("extends")):
            whole |= self._job(str(parent), (*within, name))
        return whole | own


class JobPlacement(NamedTuple):
    stage: str
    in_merge_requests: bool
    """The job gets rules for them. With no rules, it runs in the pipelines that plain jobs run in."""
    unread: list[str]
    """Included files that are not in the repository."""
    texts: list[str]
    """Of the included files that are."""


def place_job(root: Path, text: str) -> JobPlacement:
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
    return JobPlacement(stage, in_merge_requests, pipeline.unread, pipeline.texts)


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
