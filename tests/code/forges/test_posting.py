"""`--post` against servers that page, limit, refuse and fail."""

import itertools
import ssl
import time
from types import SimpleNamespace

import pytest
import trustme

from faultcast.code.forges import client
from faultcast.code.forges.comments import MARKER
from faultcast.code.forges.delivery import STEP_SUMMARY_BYTES, deliver
from faultcast.code.results.check import CheckResult
from tests.code.check.samples import SIMPLE, stage, tangled
from tests.code.forges.forge import TOKEN

NOW, NOW_AS_DATE = 1_600_000_000, "Sun, 13 Sep 2020 12:26:40 GMT"


@pytest.fixture(params=["github", "gitlab"])
def forge(request, start_forge):
    return start_forge(request.param)


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    waited = []
    monkeypatch.setattr(
        client, "time", SimpleNamespace(sleep=waited.append, time=time.time, monotonic=time.monotonic)
    )
    return waited


def post(forge, files=1, **variables):
    said = []
    result = CheckResult(1, "pass", "commit", "a" * 40, "b" * 40, files=files)
    deliver(result, forge.variables | variables, said.append, post=True, summary=False)
    assert TOKEN not in str(said)
    return " ".join(said)


def test_one_comment_is_kept_among_many_pages(forge):
    forge.add(f"{MARKER} pasted by someone else", author=9)
    for number in range(230):
        forge.add(f"Comment {number}", author=9)
    assert [post(forge), post(forge), post(forge, files=2)] == [
        "Comment posted.", "Comment already up to date.", "Comment updated."
    ]  # fmt: skip
    assert len(forge.comments) == 232
    assert "in 2 files" in forge.comments[-1]["body"]
    assert forge.comments[0]["body"].endswith("someone else")


def test_a_change_with_no_code_adds_no_comment_but_updates_an_old_one(forge):
    assert (post(forge, files=0), forge.comments) == ("Comment not needed.", [])
    post(forge)
    assert post(forge, files=0) == "Comment updated."


@pytest.mark.parametrize(
    ("status", "headers"),
    [
        (429, {"Retry-After": 7}),
        (403, {"Retry-After": 7}),
        (429, {"Retry-After": "Sun, 13 Sep 2020 12:26:47 GMT", "Date": NOW_AS_DATE}),
        (403, {"X-RateLimit-Remaining": 0, "X-RateLimit-Reset": NOW + 7, "Date": NOW_AS_DATE}),
        (429, {"RateLimit-Reset": NOW + 7, "Date": NOW_AS_DATE}),
    ],
)
def test_a_rate_limit_is_waited_out(forge, pauses, status, headers):
    forge.faults["POST"] = [(status, headers)]
    assert (post(forge), pauses, len(forge.comments)) == ("Comment posted.", [7], 1)


def test_a_long_rate_limit_is_not_waited_for(forge, pauses):
    forge.faults["GET"] = [(429, {"Retry-After": 3600})]
    assert "3600 s more" in post(forge)
    assert pauses == []


@pytest.mark.parametrize("status", [502, 0])
@pytest.mark.parametrize("saved", [False, True])
def test_a_lost_answer_never_posts_twice(forge, status, saved):
    forge.faults["POST"], forge.saves_before_failing = [(status, {})], saved
    assert "not posted" not in post(forge)
    assert len(forge.comments) == 1


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_retries_are_bounded(forge, method):
    forge.faults[method] = [(500, {})] * 50
    assert "not posted: the server answered 500" in post(forge)
    assert forge.requests.count(method) == client.ATTEMPTS


def test_paging_is_bounded(forge):
    forge.faults["GET"] = [(200, {})]
    assert "list of comments" in post(forge)
    forge.answer = lambda *request: (200, {"X-Next-Page": 1}, [])
    assert f"more than {client.MAX_PAGES} pages" in post(forge)


def test_a_read_only_token_falls_back_to_the_step_summary(start_forge, tmp_path, pauses):
    forge, summary = start_forge("github"), tmp_path / "summary.md"
    summary.write_text("x" * (STEP_SUMMARY_BYTES - 500))
    forge.faults["POST"] = [(403, {"X-RateLimit-Remaining": 999, "X-RateLimit-Reset": 2**33})]
    said = post(forge, GITHUB_STEP_SUMMARY=str(summary))
    assert "pull-requests: write" in said
    assert "Faultcast: passed" in summary.read_text("utf-8")
    assert summary.stat().st_size <= STEP_SUMMARY_BYTES
    assert pauses == []


def test_the_token_stays_with_its_host(start_forge):
    forge, other = start_forge("github"), start_forge("github")
    forge.faults["GET"] = [(307, {"Location": f"{other.url}/api/v3/repos/acme/shop/issues/7/comments"})]
    assert "another host" in post(forge)
    forge.next_page_host = other.url
    for _ in range(101):
        forge.add("Comment", author=9)
    assert "another host" in post(forge)
    assert other.requests == []


def test_a_renamed_project_is_followed(start_forge):
    forge = start_forge("github")
    moved = (307, {"Location": "/api/v3/repos/acme/shop/issues/7/comments"})
    forge.faults = {"GET": [moved], "POST": [moved]}
    assert post(forge, GITHUB_REPOSITORY="acme/store") == "Comment posted."


def test_a_gitlab_branch_pipeline_finds_its_merge_request(start_forge):
    branch = {"CI_PROJECT_PATH": "acme/shop", "CI_OPEN_MERGE_REQUESTS": "upstream/shop!3,acme/shop!7"}
    assert post(start_forge("gitlab"), CI_MERGE_REQUEST_IID="", **branch) == "Comment posted."


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"GITHUB_TOKEN": ""}, "set GITHUB_TOKEN"),
        ({"GITHUB_TOKEN": f"{TOKEN}\nX: y"}, "characters that no token has"),
        ({"GITHUB_TOKEN": f"{TOKEN}-expired"}, "401"),
        ({"GITHUB_REF": "refs/heads/main"}, "not for a pull request"),
        ({"GITHUB_REPOSITORY": ""}, "GitHub Actions and GitLab CI"),
    ],
)
def test_a_missing_piece_is_named(start_forge, variables, message):
    assert message in post(start_forge("github"), **variables)


@pytest.mark.parametrize(("code", "status"), [(SIMPLE, 0), (tangled(), 1)], ids=["pass", "fail"])
def test_a_failure_to_post_never_changes_the_verdict(repo, cli, forge, code, status):
    stage(repo, {"shop.py": code})
    forge.faults["GET"] = [(0, {})] * client.ATTEMPTS
    failed = cli(repo.path, "check", "--staged", "--post", expect=status, **forge.variables)
    posted = cli(repo.path, "check", "--staged", "--post", expect=status, **forge.variables)
    assert "not posted" in failed.err
    assert (failed.out, len(forge.comments)) == (posted.out, 1)
    assert TOKEN not in failed.out + failed.err + posted.err


def test_the_whole_posting_has_a_deadline(forge, monkeypatch):
    clock = itertools.count(step=client.MAX_SECONDS * 0.6)
    monkeypatch.setattr(client.time, "monotonic", lambda: next(clock))
    assert "took more than" in post(forge)


def test_a_private_certificate_authority(forge, tmp_path, pauses):
    authority, context = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    forge.use_tls(context)
    assert "the certificate of 127.0.0.1 is not trusted" in post(forge)
    assert (pauses, forge.requests) == ([], [])
    name = "CI_SERVER_TLS_CA_FILE" if forge.kind == "gitlab" else "NODE_EXTRA_CA_CERTS"
    assert "cannot be read" in post(forge, **{name: str(tmp_path / "absent.pem")})
    assert post(forge, **{name: str(tmp_path / "ca.pem")}) == "Comment posted."
