"""Where the job goes in a pipeline that is already there."""

import pytest
import yaml

SOURCE = ("--ci", "gitlab", "--source", "https://example.org/faultcast.git", "--rev", "v1")
JOB = "unit:\n  script: make\n"
IN_REQUESTS = '- if: $CI_PIPELINE_SOURCE == "merge_request_event"\n'
REMOTE = "include: {project: group/ci, file: all.yml}\n"


def added(repo, cli, theirs, others=None):
    repo.write({".gitlab-ci.yml": theirs, **(others or {})})
    said = cli(repo.path, "init", *SOURCE)
    job = yaml.safe_load((repo.path / ".gitlab-ci.yml").read_text().removeprefix(theirs))["faultcast"]
    return job["stage"], "rules" in job, said.err


@pytest.mark.parametrize(
    ("theirs", "stage", "in_merge_requests"),
    [
        ("", "test", True),
        (f"# No merge_request pipelines here.\n{JOB}", "test", False),
        (f"{JOB}  except: [merge_requests]\n", "test", False),
        (f"{JOB}  rules:\n  {IN_REQUESTS}    when: never\n  - when: always\n", "test", False),
        (f'{JOB}  rules: [{{if: $CI_PIPELINE_SOURCE != "merge_request_event"}}]\n', "test", False),
        (f".unused:\n  only: [merge_requests]\n{JOB}", "test", False),
        (f"{JOB}  only: [merge_requests]\n", "test", True),
        (f".base:\n  rules:\n  {IN_REQUESTS}{JOB}  extends: .base\n", "test", True),
        (f".base:\n  rules:\n  {IN_REQUESTS}{JOB}  rules: [!reference [.base, rules]]\n", "test", True),
        (f"{JOB}  rules:\n  {IN_REQUESTS}    changes: [src/*]\n", ".post", True),
        (f"workflow:\n  rules:\n  {IN_REQUESTS}{JOB}", "test", False),
        (f"workflow:\n  rules: [{{when: always}}]\n{JOB}  except: [merge_requests]\n", ".post", False),
        (f"{REMOTE}stages: [build]\n", "build", False),
        ("a: &a {extends: [a, *a], rules: &r [*r]}\n", "test", False),
    ],
)
def test_the_job_is_never_alone_in_a_pipeline(repo, cli, theirs, stage, in_merge_requests):
    assert added(repo, cli, theirs)[:2] == (stage, in_merge_requests)


def test_included_files_are_read(repo, cli):
    others = {
        "ci/all.yml": "include: ['ci/**.yml']\n",
        "ci/deep/jobs.yml": f"stages: [verify, ship]\n{JOB}  stage: verify\n  only: [merge_requests]\n",
    }
    assert added(repo, cli, "include:\n  - local: /ci/all.yml\n", others) == ("verify", True, "")


def test_a_file_from_elsewhere_gets_a_stage_that_always_exists_and_a_note(repo, cli):
    stage, has_rules, note = added(repo, cli, REMOTE)
    assert (stage, has_rules) == (".post", False)
    assert "group/ci" in note


def test_a_job_in_an_included_file_is_kept(repo, cli):
    repo.write({".gitlab-ci.yml": "include: gate.yml\n", "gate.yml": "gate:\n  script: faultcast check\n"})
    assert "Kept .gitlab-ci.yml" in cli(repo.path, "init", *SOURCE).out
