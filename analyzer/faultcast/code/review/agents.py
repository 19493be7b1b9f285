"""The coding agents that `--agent` names, and what each needs."""

import os
import re
import shlex
from collections.abc import Sequence
from typing import NamedTuple

from faultcast.errors import FaultcastError

DEFAULT_BUDGET = 1200
_MODEL_KEYS = (
    r"(ANTHROPIC|CLAUDE|OPENAI|AZURE_OPENAI|CODEX|GEMINI|OPENROUTER|DASHSCOPE|DEEPSEEK|GROQ|MISTRAL|XAI|OLLAMA"
    r"|CURSOR|COPILOT_PROVIDER)_\w+|GOOGLE_API_KEY|(\w+_)?(LLM|MODEL)_\w+"
)
"""An agent gets these although they are secrets, and no test does."""
CLAIMS_PLACEHOLDER = "{claims}"


class Agent(NamedTuple):
    command: Sequence[str]
    """Reads the brief from standard input, asks nothing, and ends."""
    package: str = ""
    """On npm, for a pipeline. Only a preset has one."""
    key: str = ""
    """The variable of its usual key."""
    homes: Sequence[str] = ()
    """Where it keeps its state, from the home folder. It may write there."""

    def secrets(self) -> list[str]:
        return sorted(name for name in os.environ if name == self.key or re.fullmatch(_MODEL_KEYS, name))


# Each is told to ask for no approval, since the copy confines it.
AGENTS = {
    "claude": Agent(
        ["claude", "--print", "--no-session-persistence", "--add-dir", CLAIMS_PLACEHOLDER,
         "--allowedTools", "Bash,Read,Edit,Write,Glob,Grep"],
        "@anthropic-ai/claude-code", "ANTHROPIC_API_KEY", [".claude"],
    ),
    "codex": Agent(
        ["codex", "exec", "--dangerously-bypass-approvals-and-sandbox", "--skip-git-repo-check",
         "--ephemeral", "-"],
        "@openai/codex", "CODEX_API_KEY", [".codex"],
    ),
    "copilot": Agent(
        ["copilot", "--allow-all-tools", "--allow-all-paths"],
        "@github/copilot", "COPILOT_GITHUB_TOKEN", [".copilot", ".cache/copilot"],
    ),
    "gemini": Agent(
        ["gemini", "--approval-mode=yolo", "--skip-trust", "--include-directories", CLAIMS_PLACEHOLDER,
         "--prompt", "Do what the brief above asks."],
        "@google/gemini-cli", "GEMINI_API_KEY", [".gemini"],
    ),
    "opencode": Agent(
        ["opencode", "run", "--auto"],
        "opencode-ai", "ANTHROPIC_API_KEY",
        [f"{folder}/opencode" for folder in (".local/share", ".local/state", ".cache", ".config")],
    ),
}  # fmt: skip


def choose_agent(name: str | None, command: str | None) -> Agent:
    if name is not None and command is not None:
        raise FaultcastError("Choose one of --agent and --agent-command.")
    if command is not None:
        try:
            words = shlex.split(command, posix=os.name != "nt")
        except ValueError as error:
            raise FaultcastError(f"--agent-command cannot be split into words: {error}.") from error
        if words:
            return Agent([word.strip('"') for word in words] if os.name == "nt" else words)
    if name in AGENTS:
        return AGENTS[name]
    opening = f"There is no agent named {name}." if name else "A review needs a coding agent of yours."
    raise FaultcastError(
        f"{opening} Give --agent with one of {', '.join(AGENTS)}, or --agent-command with any program "
        "that reads the brief from standard input. To see the brief alone, use --brief."
    )
