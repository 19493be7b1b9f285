import pytest

from faultcast.cli.main import faultcast, run


@pytest.mark.parametrize("words", [[], ["solve"]])
def test_no_line_is_cut_short(capsys, words):
    assert run([*words, "--help"]) == 0
    assert not [line for line in capsys.readouterr().out.splitlines()[1:] if line.endswith("...")]


def test_every_command_has_a_job():
    assert set(faultcast.list_commands(None)) <= {name for names in faultcast.jobs.values() for name in names}
