"""The server in a process of its own, with the SDK's client."""

import asyncio
import os
import sys

import pytest

from tests.code.check.samples import SIMPLE, tangled
from tests.code.review.shop import COMMAND, claim, shop

sdk = pytest.importorskip("mcp")


def test_an_agents_visit(repo, tmp_path):
    repo.commit("Start", {"billing.py": tangled(), "sums.py": SIMPLE, "CODEOWNERS": "* @pay\n"})
    for number in range(3):
        files = {"billing.py": tangled() + f"\nRATE = {number}\n", "rates.md": str(number)}
        repo.commit("Raise the rate", files)
    repo.commit("Fix a lost cent", {"billing.py": tangled().replace("0", "1", 1)})
    repo.write({"sums.py": tangled().replace("def ", "def new_") + "\n# More.\n"})
    (tmp_path / "secret.py").write_text(SIMPLE)
    state = repo.git("status", "--porcelain", "--ignored")

    async def visit():
        command = ["-m", "faultcast", "mcp"]
        server = sdk.StdioServerParameters(
            command=sys.executable, args=command, cwd=repo.path, env=os.environ
        )
        async with sdk.Client(server) as client:
            calls = [
                ("before_editing", {"path": "billing.py"}),
                ("check_change", {}),
                ("what_next", {"top": 1}),
                ("riskiest_functions", {"top": 1}),
                ("before_editing", {"path": "billing.py", "function": "missing"}),
                ("before_editing", {"path": "../secret.py"}),
                ("check_change", {"base": "--output=x"}),
            ]
            return (await client.list_tools()).tools, await asyncio.gather(
                *(client.call_tool(*c) for c in calls)
            )

    tools, answers = asyncio.run(visit())
    before, check, plan, riskiest, unknown, outside, _ = (answer.content[0].text for answer in answers)
    assert all(tool.annotations.read_only_hint for tool in tools)
    assert [answer.is_error for answer in answers] == [False] * 4 + [True] * 3
    assert all(words in before for words in ("Fix a lost cent", "rates.md (3 of 5 times)", "Owners: @pay"))
    assert "sums.py" in check
    assert "Extract lines" in plan
    assert len(riskiest.splitlines()) == 2
    assert "no function named missing" in unknown
    assert "outside" in outside
    assert max(map(len, (before, check, plan))) < 2000
    assert repo.git("status", "--porcelain", "--ignored") == state


def test_the_brief_is_always_offered_and_prove_only_with_a_test_command(tmp_path):
    project = shop(tmp_path / "shop")
    claim(project.path / "claims/empty")

    async def visit(words, calls):
        server = sdk.StdioServerParameters(
            command=sys.executable, args=["-m", "faultcast", "mcp", *words], cwd=project.path, env=os.environ
        )
        async with sdk.Client(server) as client:
            names = {tool.name for tool in (await client.list_tools()).tools}
            return names, [(await client.call_tool(*call)).content[0].text for call in calls]

    calls = [("review_brief", {"base": "HEAD~1"}), ("prove", {"claims": "claims", "base": "HEAD~1"})]
    names, (brief, proved) = asyncio.run(visit(["--", *COMMAND], calls))
    assert "### mean" in brief and "git checkout" not in brief
    assert proved.startswith("Regression: An empty cart")
    assert names - asyncio.run(visit([], []))[0] == {"prove"}
