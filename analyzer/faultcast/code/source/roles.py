"""Tell product code from tests, vendored and generated code by its path."""

import functools
import re
from typing import Literal

Role = Literal["product", "test", "vendored", "generated", "example"]

TEST_FOLDERS = ("test", "tests", "__tests__", "__mocks__", "testdata", "unittests", "e2e", "__fixtures__")
VENDOR_FOLDERS = (
    "vendor", "vendored", "_vendor", "third_party", "third-party", "thirdparty", "3rdparty",
    "node_modules", "bower_components", "site-packages", ".venv", ".tox", ".yarn", "Pods",
)  # fmt: skip

# These names are ordinary package names further down: `java/com/example`, `numpy/testing`.
_TOP_FOLDERS: dict[str, Role] = {
    **dict.fromkeys(("testing", "spec", "specs", "t", "regress", "fixtures", "fuzz", "cypress"), "test"),
    **dict.fromkeys(("deps", "external", "extern", "venv"), "vendored"),
    **dict.fromkeys(("doc", "docs", "samples", "demos", "benchmarks"), "example"),
    "dist": "generated",
}
_FOLDERS: dict[str, Role] = {
    **dict.fromkeys(TEST_FOLDERS, "test"),
    **dict.fromkeys((name.lower() for name in VENDOR_FOLDERS), "vendored"),
    **dict.fromkeys(("generated", "__generated__", ".ipynb_checkpoints"), "generated"),
    **dict.fromkeys(("examples", "benches"), "example"),
}
_TEST_FOLDER = re.compile(
    r"[._-]tests$|^tests[_-]|\.(unit|integration)?tests?$|^__tests?_"
    # Gradle's source sets
    r"|^(android|common|functional|integration|ios|js|jvm|native)test$|^testfixtures$"
)
_TEST_FILE = re.compile(
    r"^test_.*\.(py|rb|c|cc|cpp|lua)$|^(conftest|tests)\.(py|rs)$|[._-](unit)?tests?\.\w+$"
    r"|\.(spec|test-d|stories|cy)\.[cm]?[jt]sx?$|_spec\.(rb|lua)$|[a-z0-9]Tests?\.(java|cs|php|kt|scala|swift)$"
)
_GENERATED_FILE = re.compile(
    r"_pb2(_grpc)?\.py$|\.pb(\.gw)?\.(go|cc|h)$|[._]generated\.\w+$|^zz_generated|\.(g|[Dd]esigner)\.cs$"
    r"|\.d\.[cm]?ts$"
)


@functools.lru_cache(maxsize=1 << 16)
def _folder_role(folder: str) -> Role:
    parent, _, name = folder.rpartition("/")
    role = _folder_role(parent) if parent else _TOP_FOLDERS.get(name, "product")
    if role != "product":
        return role
    return "test" if _TEST_FOLDER.search(name) else _FOLDERS.get(name, "product")


def role_of(path: str) -> Role:
    """The role of a path relative to the repository, written with `/`."""
    folder, _, name = path.rpartition("/")
    role = _folder_role(folder.lower()) if folder else "product"
    if role != "product":
        return role
    if _TEST_FILE.search(name):
        return "test"
    return "generated" if _GENERATED_FILE.search(name) else "product"
