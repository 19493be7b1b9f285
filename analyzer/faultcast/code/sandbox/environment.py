"""The variables that a command gets: the user's, less secrets and all that leads to the work tree."""

import os
import re
from collections.abc import Collection
from pathlib import Path

from faultcast.code.sandbox.confinement.places import first_use_caches
from faultcast.code.sandbox.copy import Copy

WITHHELD = "FAULTCAST_WITHHELD"
"""Names the secrets that a run was given, so that a sandbox made inside it withholds them."""
_USERS_LIBRARY_PATH = "FAULTCAST_USER_LD_LIBRARY_PATH"
"""Set by the actions, which change the path for Faultcast's own Python."""

_SECRET_NAME = re.compile(
    r"TOKEN(?!IZER)|SECRET|PASSW|PASSPHRASE|CREDENTIAL|APIKEY|WEBHOOK|CONNECTION_?STRING"
    r"|(^|_)(KEYS?|PASS|PAT|AUTH|AUTHORIZATION|JWT|COOKIE|DSN)(_|\d*$)|_PWD$|^(OP|BW)_SESSION|^GIT_CONFIG_",
    re.IGNORECASE,
)
_SECRET_VALUE = re.compile(
    r"://[^/\s:@]*:[^/\s@]+@(?!(localhost|127\.0\.0\.1)([:/]|$))|PRIVATE KEY-----|\beyJ[\w-]{10,}\.eyJ"
    r"|(?<![\w/.-])(gh[pousr]_|github_pat_|glpat-|sk-|xox[abp]-|npm_(?=\w{36}\b)|pypi-|hf_|AKIA|AIza)[\w-]{16,}"
)
_LEADS_OUT = re.compile(
    r"GITHUB_(STEP_SUMMARY|OUTPUT|ENV|PATH|STATE)|FAULTCAST_PROBE_TEST|PYTHONDONTWRITEBYTECODE"
    r"|GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|PREFIX)|PYTEST_(CURRENT_TEST|XDIST_\w+)"
)


def secret_names(passed: Collection[str]) -> list[str]:
    """Of the variables whose name or value looks like a secret, or which hold such a one's value."""
    named = os.environ.get(WITHHELD, "").split()
    secrets = {
        name: text
        for name, text in os.environ.items()
        if name in named or _SECRET_NAME.search(name) or _SECRET_VALUE.search(text)
    }
    values = [text for text in secrets.values() if len(text) >= 16 and not os.path.isabs(text)]
    copies = {name for name, text in os.environ.items() if any(value in text for value in values)}
    return sorted({*secrets, *copies} - {*passed, WITHHELD})


def environment_for(copy: Copy, withheld: Collection[str], scratch: Path) -> dict[str, str]:
    given = dict(os.environ)
    if (theirs := given.pop(_USERS_LIBRARY_PATH, None)) is not None:
        given.pop("LD_LIBRARY_PATH", None)
        given |= {"LD_LIBRARY_PATH": theirs} if theirs else {}
    environment = {
        name: copy.moved(text)
        for name, text in given.items()
        if name not in withheld and not _LEADS_OUT.fullmatch(name)
    }
    environment |= dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(copy.top / "tmp"))
    environment["PYTHONPYCACHEPREFIX"] = str(scratch / "caches/bytecode")
    environment["FAULTCAST_CACHE"] = str(scratch / "caches/faultcast")
    # Or `uv run` and `pnpm test` would try to point the user's installed packages at the copy.
    environment["UV_NO_SYNC"] = "1"
    environment |= {f"{tool}_config_verify_deps_before_run": "false" for tool in ("npm", "pnpm")}
    target = copy.place / environment.get("CARGO_TARGET_DIR", "..")
    if (copy.place / "Cargo.toml").exists() and not target.resolve().is_relative_to(copy.place):
        # In a shared folder, Cargo would later take the copy's build for the user's own.
        environment["CARGO_TARGET_DIR"] = str(copy.place / "target")
    if " " not in str(copy.top):  # Java knows no TMPDIR.
        options = f"-Djava.io.tmpdir={copy.top / 'tmp'}", environment.get("JAVA_TOOL_OPTIONS")
        environment["JAVA_TOOL_OPTIONS"] = " ".join(filter(None, options))
    environment |= first_use_caches(scratch / "caches")
    paths = str(scratch / "python"), environment.get("PYTHONPATH")
    return environment | {"PYTHONPATH": os.pathsep.join(filter(None, paths))}
