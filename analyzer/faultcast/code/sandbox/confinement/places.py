"""Where build tools keep their caches, and where people keep their credentials."""

import contextlib
import glob
import os
import re
import sys
from collections.abc import Collection, Iterable
from pathlib import Path

_DEVICES = ["null", "zero", "full", "random", "urandom", "tty", "ptmx", "pts", "shm", "dtracehelper"]
_BUILD_CACHES = [
    "$GOCACHE", "{cache}/go-build", "$CCACHE_DIR", "{cache}/ccache", "~/.ccache", "{cache}/zig",
    "{gradle}/caches", "{gradle}/daemon", "{gradle}/native", "{gradle}/.tmp", "{gradle}/wrapper",
    "{gradle}/workers", "{gradle}/notifications", "/tmp/.dotnet",
]  # fmt: skip
_PACKAGE_STORES = [
    "$GOMODCACHE", "{go}/pkg", "{cargo}/registry", "{cargo}/git", "{cargo}/.package-cache",
    "{cargo}/.package-cache-mutate", "{cargo}/.global-cache", "$SCCACHE_DIR", "{cache}/sccache",
    "$PIP_CACHE_DIR", "{cache}/pip", "$UV_CACHE_DIR", "~/.cache/uv", "{cache}/uv", "{cache}/pypoetry/cache",
    "{cache}/pypoetry/artifacts", "{cache}/virtualenv", "{data}/virtualenv", "$npm_config_cache", "~/.npm",
    "{cache}/node", "{cache}/node-gyp", "{cache}/yarn", "~/.yarn/berry", "{cache}/pnpm", "{data}/pnpm/store",
    "~/Library/pnpm/store", "~/.bun/install/cache", "{cache}/deno", "~/.m2/repository", "~/.m2/wrapper",
    "{gradle}/jdks", "~/.ivy2/cache", "{cache}/coursier", "$NUGET_PACKAGES", "~/.nuget/packages",
    "{data}/NuGet", "{cache}/composer", "~/.bundle/cache", "{cache}/bazel", "{cache}/bazelisk",
]  # fmt: skip
"""Without the network nothing is downloaded, so only runs that have it write here."""
_STORES_OF = {
    "Cargo.toml": ["{cargo}/registry", "{cargo}/git"],
    "pom.xml": ["~/.m2/repository", "~/.m2/wrapper"],
    "*.gradle*": [name for name in _BUILD_CACHES if name.startswith("{gradle}")],
}
_CREDENTIALS = [
    "~/.ssh", "~/.gnupg", "~/.aws", "~/.azure", "~/.kube", "~/.oci", "~/.docker/config.json", "~/.netrc",
    "~/.git-credentials", "~/.pypirc", "~/.pgpass", "~/.my.cnf", "~/.vault-token", "~/.password-store",
    "~/.env", "~/.*_history", "~/.terraform.d/credentials*", "~/.gem/credentials", "{cargo}/credentials*",
    "~/.composer/auth.json", "{config}/composer/auth.json", "{config}/git/credentials", "{config}/gh",
    "{config}/glab-cli", "{config}/gcloud", "{config}/op", "{config}/sops", "{config}/rclone",
    "{config}/containers/auth.json", "{config}/pypoetry/auth.toml", "{data}/keyrings",
    "{cache}/huggingface/*token*", "~/.mozilla", "{config}/google-chrome", "{config}/chromium",
    "~/Library/Keychains", "~/Library/Cookies", "~/.claude.json", "~/.claude/.credentials.json",
    "~/.claude/settings*.json", "~/.codex/auth.json", "~/.gemini/*.json", "~/.gemini/.env", "~/.qwen/*.json",
    "~/.copilot/config.json", "~/.aider.conf.yml", "{config}/github-copilot", "{config}/goose",
    "{config}/opencode/*.json*", "{data}/opencode/auth.json", "$RUNNER_TEMP/git-credentials*", "/run/secrets",
]  # fmt: skip
_TOOL_SETTINGS = [
    "~/.npmrc", "~/.yarnrc*", "~/.m2/settings.xml", "{gradle}/gradle.properties", "~/.gitconfig",
    "{config}/pip/pip.conf", "~/.nuget/NuGet/NuGet.Config", "~/.bundle/config",
]  # fmt: skip
"""Their tools may fail without them, so they are hidden only if they hold a secret."""
_HOLDS_SECRET = re.compile(rb"(?i)token|password|secret|_auth\b|authorization|://[^/\s]+:[^/\s]+@")


def writable_places(root: Path, network: bool) -> list[str]:
    """Beside the copy. Whatever holds the project is never among them."""
    # /proc takes the settings of a user namespace, which a nested sandbox and browsers make.
    system = ["/dev", "/proc"] if network else [f"/dev/{name}" for name in _DEVICES]
    if sys.platform == "darwin":
        system += glob.glob("/private/var/folders/*/*/C")  # Clang's and Swift's caches.
    if network:
        _make_missing_stores(root)
    return _existing([*system, *_expand(_BUILD_CACHES + _PACKAGE_STORES * network)], root)


def _make_missing_stores(root: Path) -> None:
    """On a fresh machine. These tools have no variable that moves the store alone."""
    for manifest, patterns in _STORES_OF.items():
        for pattern in patterns if glob.glob(manifest, root_dir=root) else ():
            with contextlib.suppress(OSError):
                os.makedirs(_head_expanded(pattern), exist_ok=True)


def hidden_places(root: Path, withheld: Collection[str], settings: Iterable[str]) -> list[str]:
    """`settings` are further files that may hold a secret. A withheld variable may name a file."""
    named = [os.environ[name] for name in withheld if os.path.isfile(os.environ.get(name, ""))]
    telling = filter(_holds_secret, [*settings, *_expand(_TOOL_SETTINGS)])
    # Root could read the whole disk through /dev.
    return _existing(["/dev", *_expand(_CREDENTIALS), *named, *telling], root)


def first_use_caches(root: Path) -> dict[str, str]:
    """Variables that move a cache which does not exist yet, since its tool could not make it."""
    homes = {
        "GOCACHE": "{cache}/go-build", "GOMODCACHE": "{go}/pkg/mod", "UV_CACHE_DIR": "~/.cache/uv",
        "PIP_CACHE_DIR": "{cache}/pip", "npm_config_cache": "~/.npm", "CCACHE_DIR": "{cache}/ccache",
        "COREPACK_HOME": "{cache}/node", "NUGET_PACKAGES": "~/.nuget/packages",
    }  # fmt: skip
    return {
        name: str(root / name.lower())
        for name, home in homes.items()
        if not _expand([f"${name}" if name in os.environ else home])
    }


def _expand(patterns: Iterable[str]) -> list[str]:
    found = []
    for head, slash, tail in (pattern.partition("/") for pattern in patterns):
        if os.path.isabs(start := _head_expanded(head)) or not head:
            found += glob.glob(glob.escape(start) + slash + tail)
    return found


def _head_expanded(pattern: str) -> str:
    given, is_mac = os.environ.get, sys.platform == "darwin"
    homes = {
        "cache": "~/Library/Caches" if is_mac else given("XDG_CACHE_HOME") or "~/.cache",
        "config": given("XDG_CONFIG_HOME") or "~/.config",
        "data": given("XDG_DATA_HOME") or "~/.local/share",
        "cargo": given("CARGO_HOME") or "~/.cargo",
        "gradle": given("GRADLE_USER_HOME") or "~/.gradle",
        "go": (given("GOPATH") or "~/go").split(os.pathsep)[0],
    }
    return os.path.expanduser(os.path.expandvars(pattern.format(**homes)))


def _existing(paths: Iterable[str], root: Path) -> list[str]:
    real = {os.path.realpath(path) for path in paths if os.path.exists(path)}
    return sorted(path for path in real if not root.is_relative_to(path))


def _holds_secret(file: str) -> bool:
    with contextlib.suppress(OSError), open(file, "rb") as stream:
        return bool(_HOLDS_SECRET.search(stream.read(1 << 20)))
    return False
