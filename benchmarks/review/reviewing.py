"""Reviews cases with your agent, and adds to outcomes.jsonl. RESULTS gets each whole result, to be read.

reviewing.py PROJECTS.toml RESULTS [--case ID]... -- --agent-command COMMAND [OPTIONS OF REVIEW]
"""

import argparse
import json
import shlex
import subprocess
import sys
from pathlib import Path

from projects import HERE, Row, Studied, add_row, read_projects, read_rows


def _reviewed(studied: Studied, case: Row, agent: list[str], result: Path) -> Row:
    subject = ["--function", case["function"]] if "function" in case else ["--base", "HEAD^"]
    if case["group"] == "bare":
        at = agent.index("--agent-command") + 1
        agent = [
            *agent[:at],
            f"{shlex.join([sys.executable, str(HERE / 'bare.py')])} {agent[at]}",
            *agent[at + 1 :],
        ]
    review = [sys.executable, "-m", "faultcast", "review", *subject, *agent, "--format", "json", "-o", result]
    with studied.checkout(case["commit"]) as root:
        studied.build(root)
        subprocess.run([*review, "--", *studied.run, *case["tests"]], cwd=root, check=True)
    claims = [
        {key: claim[key] for key in ("name", "function", "title")}
        | {"outcome": claim["reason"] or claim["outcome"]}
        for claim in json.loads(result.read_text())["claims"]
    ]
    return {"id": case["id"], "claims": claims}


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("settings")
    arguments.add_argument("results", type=Path)
    arguments.add_argument("--case", action="append", help="only this one")
    split = sys.argv.index("--")
    options, agent = arguments.parse_args(sys.argv[1:split]), sys.argv[split + 1 :]
    projects, done = read_projects(options.settings), {row["id"] for row in read_rows("outcomes.jsonl")}
    for case in read_rows("cases.jsonl"):
        if case["id"] not in done and case["id"] in (options.case or [case["id"]]):
            result = options.results.resolve() / f"{case['id']}.json"
            add_row("outcomes.jsonl", _reviewed(projects[case["project"]], case, agent, result))


if __name__ == "__main__":
    main()
