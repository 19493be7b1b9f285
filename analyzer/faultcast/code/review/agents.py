"""The coding agents that `--agent` names, and what each needs."""

import os
import re
import shlex
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from faultcast.errors import FaultcastError

DEFAULT_BUDGET = 1200
_MODEL_KEYS = (
    r"(ANTHROPIC|CLAUDE|OPENAI|AZURE_OPENAI|CODEX|GEMINI|OPENROUTER|DASHSCOPE|DEEPSEEK|GROQ|MISTRAL|XAI|OLLAMA"
    r"|CURSOR)_\w+|GOOGLE_API_KEY|(\w+_)?(LLM|MODEL)_\w+"
)


class Agent(NamedTuple):
    command: Sequence[str]
    """Reads the brief from standard input, asks nothing, and ends."""
    keys: str = _MODEL_KEYS
    """Matches the variables that it gets although they are secrets."""
    homes: Sequence[str] = ()
    """Where it keeps its state, from the home folder. It may write there."""
    variables: Mapping[str, str] = {}

    def secrets(self) -> list[str]:
        return sorted(name for name in os.environ if re.fullmatch(self.keys, name))


AGENTS = {
    "claude": Agent(("claude", "-p", "--allowedTools", "Bash,Read,Edit,Write,Glob,Grep"), homes=(".claude",)),
}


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
