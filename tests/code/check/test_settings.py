import contextlib
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from faultcast.errors import FaultcastError, LimitError
from faultcast.settings import CheckSettings, Settings, load_settings
from tests.support import ROOT

KEYS = [*Settings.__struct_fields__, *(f"check.{key}" for key in CheckSettings.__struct_fields__)]


def load(text, name="faultcast.toml", encoding="utf-8"):
    return load_settings({name: text.encode(encoding)}.get)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_either_file_as_any_editor_saves_it(encoding):
    expected = Settings(exclude=("größe/",), check=CheckSettings(max_complexity=9))
    own = 'exclude = ["größe/"]\r\n[check]\r\nmax-complexity = 9'
    nested = "[tool.faultcast]\r\n" + own.replace("[check]", "[tool.faultcast.check]")
    assert load(own, encoding=encoding) == load(nested, encoding=encoding) == expected
    assert load(nested, "pyproject.toml", encoding) == expected


def test_faultcast_toml_comes_first_and_another_tools_mistake_is_not_ours():
    files = {"faultcast.toml": b"order = 3", "pyproject.toml": b"[tool.faultcast]\norder = 4"}
    assert load_settings(files.get).order == 3
    assert load("[tool.other", "pyproject.toml") == Settings()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("exlude = []", "Did you mean 'exclude'"),
        ("warn_only = true", "'warn_only' in the check table"),
        ("[check]\nmax_risk = 80", "check.max_risk"),
        ("[check]\nmargin = nan", "check.margin"),
        ("exclude = 'docs'", "exclude"),
        ("fix_pattern = '('", "not a regular expression"),
        ("fix_commits = ['main']", "not a commit id"),
        ("version = 2\nnovel = 1", "newer Faultcast"),
        ("order = ", "not valid TOML"),
        ("order = " + "[" * 9999, "not valid TOML"),
    ],
    ids=lambda value: value[:20],
)
def test_a_mistake_is_named(text, message):
    with pytest.raises(FaultcastError, match=message):
        load(text)


def test_the_limit_of_size():
    with pytest.raises(LimitError):
        load("#" * 1_000_001)


@given(
    st.dictionaries(
        st.sampled_from([*KEYS, "tool"]),
        st.sampled_from(["1", "-1", "0.5", "inf", "true", "''", "['a']", "{}", "[{}]", "2020-01-01"]),
        max_size=2,
    )
)
def test_any_value_is_taken_or_refused(table):
    with contextlib.suppress(FaultcastError):
        assert isinstance(load("\n".join(f"{key} = {value}" for key, value in table.items())), Settings)


def test_the_manuals_example_loads():
    examples = re.findall(
        r"```toml\n(.*?)```", (ROOT / "docs/reference/settings.md").read_text("utf-8"), re.DOTALL
    )
    assert examples
    assert Settings() not in map(load, examples)
