from pathlib import Path

import pytest

from faultcast.code.coverage.paths import PathIndex

PROJECT = """
index.js app/index.js lib/util.c lib/main.c src/shop/cart.py src/shop/utils.py src/other/utils.py
packages/a/src/main.ts packages/b/src/main.ts packages/b/src/only.ts packages/a/src/config.js
packages/a/package.json packages/b/package.json svc/go.mod svc/server.go
core/src/main/java/shop/Cart.java
"""


def match(names, report="/work/lcov.info", more=()):
    root = Path("/work").absolute()  # With a drive on Windows.
    files = [[name.replace("/work", root.as_posix())] for name in names]
    return PathIndex(root, [*PROJECT.split(), *more]).match(files, Path(report))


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


@pytest.mark.parametrize(
    ("names", "report"),
    [
        (["src/config.js"], "/work/packages/b/coverage/lcov.info"),
        (["/ci/packages/b/src/config.js"], "/work/lcov.info"),
        (["src/config.js", "src/main.ts", "src/only.ts", "src/more.ts"], "/work/lcov.info"),
    ],
)
def test_an_ignored_file_of_one_package_is_not_credited_to_another(names, report):
    assert match(names, report, ["packages/b/src/more.ts"]).paths[0] is None


def test_an_ignored_file_beside_the_report_is_not_credited_to_the_root(tmp_path):
    (tmp_path / "web/src").mkdir(parents=True)
    (tmp_path / "web/src/config.js").touch()
    index = PathIndex(tmp_path, ["src/config.js"])
    assert index.match([["src/config.js"]], tmp_path / "web/lcov.info").paths == [None]
