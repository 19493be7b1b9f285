from pathlib import Path

import pytest

from faultcast.code.coverage.paths import PathIndex

PROJECT = """
index.js app/index.js lib/util.c lib/main.c src/shop/cart.py src/shop/utils.py src/other/utils.py
packages/a/src/main.ts packages/b/src/main.ts packages/b/src/only.ts svc/go.mod svc/server.go
core/src/main/java/shop/Cart.java
"""


def match(names, report="/work/lcov.info"):
    return PathIndex(Path("/work"), PROJECT.split()).match([[name] for name in names], Path(report))


@pytest.mark.parametrize(
    "expected",
    [
        {"/work/src/shop/cart.py": "src/shop/cart.py", "/work/gone/cart.py": None},
        {"./src/shop/utils.py": "src/shop/utils.py", "../lib/util.c": "lib/util.c"},
        {"D:\\a\\shop\\shop\\src\\shop\\utils.py": "src/shop/utils.py"},
        {"file:///home/ci/src/shop/cart.py": "src/shop/cart.py"},
        {"/work/.tox/lib/site-packages/shop/utils.py": "src/shop/utils.py"},
        {"/usr/lib/site-packages/requests/utils.py": None},
        {"/app/index.js": "index.js", "/app/lib/util.c": "lib/util.c"},
        {"/ci/lib/util.c": "lib/util.c", "/ci/lib/main.c": "lib/main.c", "/ci/build/gen/lib/util.c": None},
        {"/ci/node_modules/x/index.js": None, "/ci/index.js": "index.js"},
        {"src/main.ts": "packages/b/src/main.ts", "src/only.ts": "packages/b/src/only.ts"},
        {"example.org/team/api/server.go": "svc/server.go"},
        {"shop/Cart.java": "core/src/main/java/shop/Cart.java"},
        {"/code/cart.py": "src/shop/cart.py"},
        {"another/project/cart.py": None},
    ],
)
def test_paths_from_elsewhere_find_their_files(expected):
    assert dict(zip(expected, match(expected).paths, strict=True)) == expected


def test_a_path_that_fits_two_sub_projects_goes_by_the_reports_place_or_is_named():
    assert match(["src/main.ts"], "/work/packages/a/coverage/lcov.info").paths == ["packages/a/src/main.ts"]
    assert match(["src/main.ts"]) == ([None], ["src/main.ts"])
