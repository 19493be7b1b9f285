"""The presets, with the real agents and a scripted model. pytest collects this only from .ci/agents."""

import json
import shlex

import pytest

from faultcast.code.review.agents import AGENTS
from tests.code.review.model_server import ModelServer
from tests.code.review.shop import COMMAND, EMPTY_CART, claim, shop
from tests.support import faultcast

KEY = "key-for-the-scripted-model"


def codex_settings(url):
    provider = f'name = "local"\nbase_url = "{url}/v1"\nenv_key = "CODEX_API_KEY"\nwire_api = "responses"\n'
    quiet = "check_for_update_on_startup = false\n[analytics]\nenabled = false\n"
    text = f'model = "scripted"\nmodel_provider = "local"\n{quiet}[model_providers.local]\n{provider}'
    return {".codex/config.toml": text}, {}


def opencode_settings(url):
    options = {"baseURL": f"{url}/v1", "apiKey": f"{{env:{AGENTS['opencode'].key}}}"}
    provider = {"npm": "@ai-sdk/openai-compatible", "options": options, "models": {"scripted": {}}}
    settings = {
        "model": "local/scripted",
        "provider": {"local": provider},
        "autoupdate": False,
        "share": "disabled",
    }
    quiet = dict.fromkeys(("OPENCODE_DISABLE_MODELS_FETCH", "OPENCODE_DISABLE_DEFAULT_PLUGINS"), "1")
    return {".config/opencode/opencode.json": json.dumps(settings)}, quiet


def gemini_settings(url):
    settings = {
        "model": {"name": "gemini-2.5-pro"},
        "security": {"auth": {"selectedType": "gemini-api-key"}},
        "privacy": {"usageStatisticsEnabled": False},
        "general": {"enableAutoUpdate": False, "enableAutoUpdateNotification": False},
    }
    return {".gemini/settings.json": json.dumps(settings)}, {"GOOGLE_GEMINI_BASE_URL": url}


def claude_settings(url):
    return {}, {"ANTHROPIC_BASE_URL": url, "CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC": "1"}


def copilot_settings(url):
    provider = {"COPILOT_PROVIDER_BASE_URL": f"{url}/v1", "COPILOT_PROVIDER_API_KEY": KEY}
    return {}, {**provider, "COPILOT_MODEL": "scripted", "COPILOT_OFFLINE": "true"}


SETTINGS = {
    "claude": claude_settings,
    "codex": codex_settings,
    "copilot": copilot_settings,
    "opencode": opencode_settings,
    "gemini": gemini_settings,
}


@pytest.mark.parametrize("agent", SETTINGS)
def test_the_agent_is_briefed_and_its_claim_is_proved(agent, tmp_path):
    project, key = shop(tmp_path / "shop"), AGENTS[agent].key
    made = claim(tmp_path / "empty-cart", f"import os\n\nassert not os.environ.get({key!r})\n{EMPTY_CART}")
    proving = f'"$FAULTCAST_PROGRAM" prove "$FAULTCAST_CLAIMS" --base HEAD~1 -- {shlex.join(COMMAND)}'
    with ModelServer(f'cp -R {made} "$FAULTCAST_CLAIMS" && {proving}; echo broken > shop/cart.py') as server:
        files, variables = SETTINGS[agent](server.url)
        for name, text in files.items():
            (tmp_path / "home" / name).parent.mkdir(parents=True)
            (tmp_path / "home" / name).write_text(text)
        words = ["review", "--base", "HEAD~1", "--agent", agent, "--budget", "400", "--", *COMMAND]
        done = faultcast(
            *words, cwd=project.path, env={"HOME": str(tmp_path / "home"), key: KEY, **variables}
        )
        server.shutdown()
    assert done.stdout.startswith("Regression: An empty cart"), "\n".join(server.tool_results())
    assert any("Labels get capitals" in request for request in server.requests)
    assert any("1 regression." in request for request in server.requests), "\n".join(server.tool_results())
    assert server.keys == {KEY}
    assert project.git("status", "--porcelain") == ""
