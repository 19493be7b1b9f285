"""Platforms compare one report with another, so in a pipeline each holds all that is wrong."""

import json

import pytest

from faultcast.code.reports.sarif import line_hashes
from tests.code.check.samples import SIMPLE, tangled

GITLAB = {"GITLAB_CI": "true", "CI_DEFAULT_BRANCH": "main"}


def sarif(cli, repo, *options, expect=0, **variables):
    (run,) = json.loads(cli(repo.path, "check", "--format=sarif", *options, expect=expect, **variables).out)[
        "runs"
    ]
    return run["results"]


def names(results):
    return [(r["ruleId"], r["locations"][0]["logicalLocations"][0]["fullyQualifiedName"]) for r in results]


def test_a_push_to_main_keeps_every_alert_open(legacy, cli):
    main = {"GITHUB_ACTIONS": "true", "GITHUB_REF_NAME": "main"}
    vetted = tangled("pack", word="bag", top="    # faultcast: ignore vetted\n")
    legacy.commit("Ship", {"ship.py": tangled("ship", word="box"), "pack.py": vetted})
    first = sarif(cli, legacy, expect=1, **main)
    assert sorted(names(first)) == [("flagged", "settle"), ("flagged", "ship")]
    legacy.commit("Notes", {"notes.txt": "notes"})
    second = sarif(cli, legacy, **main)
    assert [r["partialFingerprints"] for r in second] == [r["partialFingerprints"] for r in first]
    assert sarif(cli, legacy, "--no-whole-state", **main) == sarif(cli, legacy, "--base=HEAD~") == []


def test_gitlab_finds_just_what_a_merge_request_adds_and_mends(legacy, cli):
    def report(expect, **variables):
        issues = json.loads(
            cli(legacy.path, "check", "--format=gitlab", expect=expect, **GITLAB, **variables).out
        )
        return {i["fingerprint"]: i["location"]["path"] for i in issues if i["severity"] != "info"}

    base = legacy.commit("Pack", {"pack.py": tangled("pack", word="bag")})
    before = report(1, CI_COMMIT_BRANCH="main")
    legacy.commit("Ship", {"ship.py": tangled("ship", word="box"), "pack.py": tangled("pack", 0)}, days=300)
    after = report(1, CI_MERGE_REQUEST_DIFF_BASE_SHA=base)
    assert [after[mark] for mark in after.keys() - before.keys()] == ["ship.py"]
    assert [before[mark] for mark in before.keys() - after.keys()] == ["pack.py"]


def rolled(text):
    """The same hash by another route: a window that rolls over the text."""
    encoded = (text.replace(" ", "").replace("\t", "") + "\uffff" + "\0" * 99).encode("utf-16-le")
    units = [int.from_bytes(encoded[n : n + 2], "little") for n in range(0, len(encoded), 2)]
    value, values = 0, []
    for place, unit in enumerate(units):
        value = (37 * value + unit - (37**100 * units[place - 100] if place >= 100 else 0)) % 2**64
        if place == 99 or (place > 99 and units[place - 100] == 10):
            values.append(value)
    return [f"{value:x}:{values[: n + 1].count(value)}" for n, value in enumerate(values)]


@pytest.mark.parametrize("text", ["", "a", " a\n\tb\n", "größe 😀\n" * 40, tangled()])
def test_line_hashes(text):
    assert (
        line_hashes(text.encode(), 999)
        == line_hashes(text.replace("\n", "\r\n").encode(), 999)
        == rolled(text)
    )


def test_each_result_has_the_hash_of_its_line(legacy, cli):
    text = SIMPLE + tangled("ship", word="box")
    legacy.commit("Ship", {"ship.py": text})
    first = sarif(cli, legacy, "--base=HEAD~", "--no-reliability", expect=1)[0]
    assert first["partialFingerprints"]["primaryLocationLineHash"] == rolled(text)[2]
