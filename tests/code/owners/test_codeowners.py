import pytest
from hypothesis import given
from hypothesis import strategies as st

from faultcast.code.owners.codeowners import read_codeowners
from tests.support import Repo


def owners(text, path, place=".github/CODEOWNERS", **others):
    content = text if isinstance(text, bytes) else text.encode()
    return read_codeowners({place: content, **others}.get).owners_of(path)


@pytest.mark.parametrize(
    ("pattern", "path", "on_github", "on_gitlab"),
    [
        ("*", "a/b.py", True, True),
        ("*.js", "a/b.js", True, True),
        ("docs/*", "docs/a.py", True, True),
        ("docs/*", "docs/a/b.py", False, False),
        ("docs/*", "x/docs/a.py", False, True),
        ("apps/", "x/apps/a/b.py", True, True),
        ("apps/", "apps", False, False),
        ("/apps/", "x/apps/b.py", False, False),
        ("/apps", "apps/b.py", True, False),
        ("**/logs", "a/logs/b.py", True, False),
        ("/docs/**", "docs/a/b.py", True, False),
        ("/docs/**/a.py", "docs/a.py", True, True),
        ("/Docs/", "docs/a.py", False, False),
        (r"my\ app/", "my app/a.py", True, True),
        ("/app/[id]/", "app/[id]/page.js", True, False),
        (r"/app/\[id\]/", "app/[id]/page.js", True, True),
    ],
)
def test_paths_match_as_on_each_platform(pattern, path, on_github, on_gitlab):
    found = [owners(f"{pattern} @a", path, f"{home}/CODEOWNERS") == ["@a"] for home in (".github", ".gitlab")]
    assert found == [on_github, on_gitlab]


@pytest.fixture(scope="module")
def git(tmp_path_factory):
    return Repo(tmp_path_factory.mktemp("ignoring"))


@given(
    st.from_regex(r"/?(\*\*/)?((a|b|\*|a\*|\?)/){0,2}(a|b|a\*|\*b)/?", fullmatch=True),
    st.from_regex(r"((a|b|ab)/){0,3}(a|b|ab)", fullmatch=True),
)
def test_githubs_paths_are_those_of_gitignore(git, pattern, path):
    git.write({".gitignore": pattern})
    assert bool(owners(f"{pattern} @a", path)) == bool(git.git("check-ignore", path, check=False))


def test_on_github_the_last_line_wins_even_with_no_owner():
    text = (
        "* @all\n/apps/ @a @org/b dev@example.org # was @old\n/apps/free\n!/apps/x.py @c\n/apps/y.py nobody\n"
    )
    assert owners(text, "x.py") == ["@all"]
    assert owners(text, "apps/x.py") == owners(text, "apps/y.py") == ["@a", "@org/b", "dev@example.org"]
    assert owners(text, "apps/free/x.py") == []
    (notice,) = read_codeowners({"CODEOWNERS": text.encode()}.get).notices
    assert "GitHub cannot read line 4, 5" in notice


def test_on_gitlab_each_section_adds_its_owners():
    text = (
        "* @all\n[Back end][2] @back\n*.py\n!/old/\n^[Docs]\n*.py @@developer # @too\n[BACK END]\n/db/ @db\n"
    )
    assert owners(text, "a.py", "CODEOWNERS") == ["@all", "@back", "@@developer", "@too"]
    assert owners(text, "db/a.py", "CODEOWNERS") == ["@all", "@db", "@@developer", "@too"]
    assert "@back" not in owners(text, "old/a.py", "CODEOWNERS")


@pytest.mark.parametrize(
    ("heading", "defaults"),
    [
        ("[Core][ 2] @a", ["@a"]),
        ("^[Core] @a # was @b", ["@a"]),
        ("[Core][two] @a", []),
        ("[Core]@a", []),
        ("[]", []),
    ],
)
def test_gitlab_takes_a_loose_heading_for_a_heading(heading, defaults):
    text = f"* @all\n{heading}\n/src/ @core\n/lib/\n"
    assert owners(text, "src/a.js", ".gitlab/CODEOWNERS") == ["@all", "@core"]
    assert owners(text, "lib/a.js", ".gitlab/CODEOWNERS") == ["@all", *defaults]


@given(
    st.lists(st.from_regex(r"/?((a|b|\*|\*\*|a\*|\?b|a\*a)/){0,2}(a|b|\*|\*b|\[ab\]a)/?", fullmatch=True)),
    st.from_regex(r"((a|b|ab|aa)/){0,3}(a|b|ab|aa)", fullmatch=True),
)
def test_rules_together_match_as_each_does_alone(patterns, path):
    sections = [f"[s{number}]\n{pattern} @o{number}\n" for number, pattern in enumerate(patterns)]
    alone = [name for section in sections for name in owners(section, path, ".gitlab/CODEOWNERS")]
    assert owners("".join(sections), path, ".gitlab/CODEOWNERS") == alone


def test_each_platform_looks_in_its_own_order():
    assert owners("* @github", "a.py", CODEOWNERS=b"* @root") == ["@github"]
    assert owners("* @gitlab", "a.py", ".gitlab/CODEOWNERS", CODEOWNERS=b"* @root") == ["@root"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows(encoding):
    assert owners("*\t@a\r\n/größe/ @b \r\n".encode(encoding), "größe/a.py") == ["@b"]
