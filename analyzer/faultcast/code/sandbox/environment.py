"""The variables that the tests get: the user's, less tokens and all that leads to the work tree."""

import os
import re
from pathlib import Path

from faultcast.code.sandbox.copy import Copy

_WITHHELD = re.compile(
    r"(FAULTCAST|GITHUB|GITLAB|GH)_TOKEN|GITHUB_(STEP_SUMMARY|OUTPUT|ENV|PATH)|FAULTCAST_PROBE_TEST"
    r"|GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|PREFIX)|PYTEST_(CURRENT_TEST|XDIST_\w+)|PYTHONDONTWRITEBYTECODE"
)


def environment_for(copy: Copy, folder: Path, scratch: Path, hooks: Path) -> dict[str, str]:
    environment = {
        name: copy.moved(text) for name, text in os.environ.items() if not _WITHHELD.fullmatch(name)
    }
    environment |= dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(scratch / "tmp"))
    environment |= {"PWD": str(folder), "PYTHONPYCACHEPREFIX": str(scratch / "bytecode")}
    # Or `uv run` and `pnpm test` would point the user's installed packages at the copy.
    environment |= {"UV_NO_SYNC": "1", "npm_config_verify_deps_before_run": "false"}
    target = copy.place / environment.get("CARGO_TARGET_DIR", "..")
    if (copy.place / "Cargo.toml").exists() and not target.resolve().is_relative_to(copy.place):
        # In a shared folder, Cargo would later take the seeded build for the user's own.
        environment["CARGO_TARGET_DIR"] = str(copy.place / "target")
    prepend(environment, "PYTHONPATH", str(hooks), os.pathsep)
    return environment


def prepend(environment: dict[str, str], name: str, value: str, separator: str) -> None:
    environment[name] = separator.join(filter(None, (value, environment.get(name))))
