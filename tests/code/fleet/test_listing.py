import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from faultcast.code.fleet.listing import MAX_LIST_BYTES, MAX_REPOSITORIES, read_list
from faultcast.code.history.git.remotes import without_credentials
from faultcast.errors import FaultcastError, LimitError

LIST = '# Ours\n\n größe \n"two words" # soon\nc#\n./größe/\ngit@host.invalid:a/b.git\ngit@host.invalid:a/b\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_list_as_people_save_it(tmp_path, encoding):
    (tmp_path / "list").write_bytes(LIST.replace("\n", "\r\n").encode(encoding))
    assert [(member.source, member.remote) for member in read_list(tmp_path / "list")] == [
        *((str(tmp_path / name), False) for name in ("größe", "two words", "c#")),
        ("git@host.invalid:a/b.git", True),
    ]


@pytest.mark.parametrize(
    ("url", "shown"),
    [
        ("https://token@host.invalid/a", "https://host.invalid/a"),
        ("https://me:p@ss@host.invalid/a@b", "https://host.invalid/a@b"),
        ("ssh://git:secret@host.invalid:22/a", "ssh://git@host.invalid:22/a"),
    ],
)
def test_passwords_are_left_out(url, shown):
    assert without_credentials(url) == shown


@pytest.mark.parametrize(
    ("text", "error", "words"),
    [
        ("# none\n", FaultcastError, "names no repository"),
        ("a\n" * (MAX_REPOSITORIES + 1), LimitError, "20,001 repositories"),
        ("a" * (MAX_LIST_BYTES + 1), FaultcastError, "larger than 5"),
    ],
    ids=["empty", "long", "large"],
)
def test_an_unusable_list_is_refused(tmp_path, text, error, words):
    (tmp_path / "list").write_text(text)
    with pytest.raises(error, match=rf"list\b.*{words}"):
        read_list(tmp_path / "list")


@given(st.binary(max_size=60) | st.text("a~/:@#'\" \n\0.", max_size=30).map(str.encode))
def test_any_bytes_give_members_or_a_clear_error(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "any-list"
    path.write_bytes(content)
    with contextlib.suppress(FaultcastError):
        assert all(member.source and "\0" not in member.source for member in read_list(path))
