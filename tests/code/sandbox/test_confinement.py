"""What a command cannot do. Every file and server that it tries is the test's own."""

import json
import os
import shutil
import socket
import sys
import tempfile

import pytest

from faultcast.code.sandbox.confinement import seatbelt
from faultcast.code.sandbox.confinement.policy import Confinement, Policy
from faultcast.code.sandbox.environment import secret_names
from faultcast.code.sandbox.sandbox import Command
from faultcast.errors import FaultcastError
from tests.code.probe.shop import state_of
from tests.code.sandbox.conftest import python, shell
from tests.processes import posix_only

pytestmark = posix_only

ATTEMPTS = """
import json, os, socket, sys
def works(code):
    try:
        exec(code)
    except OSError:
        return False
    return True
print(json.dumps([name for name, code in json.loads(sys.argv[1]).items() if works(code)]))
"""


def possible(sandbox, attempts, **options):
    run = sandbox.run(python(ATTEMPTS, json.dumps(attempts), **options))
    assert run.passed, run
    return json.loads(run.output)


@pytest.fixture(params=["auto", "bubblewrap"])
def confined(request, make_sandbox, monkeypatch):
    monkeypatch.setenv("FAULTCAST_CONFINEMENT", request.param)

    def make(**options):
        if not (sandbox := make_sandbox(**options)).confinement.mechanism:
            pytest.skip("this system has no such confinement")
        return sandbox

    return make


def test_only_the_copy_and_what_is_named_can_be_written(confined, repo, tmp_path, home):
    for name in ("beside", "linked", "claims", "home/.cache/pip"):
        (tmp_path / name).mkdir(parents=True)
    # The command's words are moved into the copy, so the original is named in a way that is not.
    mine = f"{str(tmp_path)!r} + '/repo/a.txt'"
    sandbox, before = confined(linked=[str(tmp_path / "linked")]), state_of(repo.path)
    places = [
        "../beside",
        home,
        home / ".cache/pip",
        tmp_path / "linked",
        tmp_path / "claims",
        sandbox.private,
    ]
    attempts = {os.path.basename(place): f"open({str(place)!r} + '/new', 'w')" for place in places} | {
        "copy": "os.mkdir('d'); os.rename('a.txt', 'd/a.txt')",
        "temporary": "open(os.environ['TMPDIR'] + '/new', 'w'); open(os.devnull, 'w')",
        "write": f"open({mine}, 'a')",
        "remove": f"os.remove({mine})",
        "hard link": f"os.link({mine}, 'h'); open('h', 'a')",
    }
    assert possible(sandbox, attempts) == ["linked", "copy", "temporary"]
    given = possible(sandbox, attempts, network=True, writable=[tmp_path / "claims"])
    assert given == ["pip", "linked", "claims", "copy", "temporary"]
    assert state_of(repo.path) == before
    assert sandbox.run(Command(["no-such-program"], 5)).start_error


def test_without_the_network_no_server_of_the_machine_is_reached(confined, request):
    sandbox, folder = confined(), tempfile.mkdtemp()  # A socket's path must be short.
    request.addfinalizer(lambda: shutil.rmtree(folder))
    with (
        socket.create_server(("127.0.0.1", 0)) as tcp,
        socket.create_server(f"{folder}/stream", family=socket.AF_UNIX),
        socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as datagrams,
    ):
        datagrams.bind(f"{folder}/datagrams")
        attempts = {
            "loopback": f"socket.create_connection({tcp.getsockname()})",
            "stream": f"socket.socket(socket.AF_UNIX).connect('{folder}/stream')",
            "datagram": f"socket.socketpair(type=socket.SOCK_DGRAM)[0].sendto(b'x', '{folder}/datagrams')",
            "own": "s = socket.create_server(('127.0.0.1', 0)); socket.create_connection(s.getsockname())",
            "pair": "socket.socketpair()",
        }
        assert possible(sandbox, attempts, network=True) == list(attempts)
        expected = {"own loopback": ["own"], "none": [], "shared loopback": ["loopback", "own"]}
        assert possible(sandbox, attempts) == [*expected[sandbox.confinement.network], "pair"]


def test_without_the_network_credentials_cannot_be_read(confined, repo, home, monkeypatch):
    files = {
        ".ssh/id": "x",
        ".npmrc": "_authToken=x",
        ".gitconfig": "[user]",
        "notes": "x",
        "cloud.json": "x",
    }
    for name, text in files.items():
        (home / name).parent.mkdir(exist_ok=True)
        (home / name).write_text(text)
    monkeypatch.setenv("CLOUD_CREDENTIALS", str(home / "cloud.json"))
    (repo.path / "keys").symlink_to(home / ".ssh")
    paths = {name: str(home / name) for name in files} | {"link": "keys/id"}
    attempts = {name: f"open({path!r}).read() or open('')" for name, path in paths.items()}
    assert possible(confined(), attempts) == [".gitconfig", "notes"]


AGENT = """
import os, sys
from faultcast.code.project.files import Project
from faultcast.code.sandbox.sandbox import Command, Sandbox
assert os.environ["MODEL"] == "made-up"
with Project(".") as project, Sandbox(project) as inner:
    witness = [sys.executable, "-S", "-c", sys.argv[1], sys.argv[2].replace("AGENT", str(os.getpid()))]
    print(inner.run(Command(witness, 60)).output.decode())
"""


@pytest.mark.skipif(sys.platform != "linux", reason="Seatbelt cannot be nested")
def test_a_witness_inside_an_agents_run_has_neither_its_key_nor_its_network(confined, monkeypatch):
    monkeypatch.setenv("MODEL", "made-up")
    with socket.create_server(("127.0.0.1", 0)) as server:
        attempts = {
            "variable": "os.environ.get('MODEL') or open('')",
            "proc": "b'made-up' in open('/proc/AGENT/environ', 'rb').read() or open('')",
            "server": f"socket.create_connection({server.getsockname()})",
            "copy": "open('a.txt', 'a')",
        }
        words = [sys.executable, "-c", AGENT, ATTEMPTS, json.dumps(attempts)]
        run = confined().run(Command(words, 60, network=True, secrets=["MODEL"]))
    assert run.output.strip() == b'["copy"]'


def test_with_nothing_enforced_a_change_is_named(make_sandbox, tmp_path, monkeypatch):
    monkeypatch.setenv("FAULTCAST_CONFINEMENT", "off")
    sandbox = make_sandbox()
    assert "unchanged" in sandbox.notices()[0]
    assert sandbox.run(shell(f"cd {tmp_path}; echo more >> repo/a.txt")).passed
    assert sandbox.notices()[0].endswith("again: a.txt.")
    assert "write outside the copy; read credential files" in sandbox.confinement.describe(network=False)


def test_a_link_cannot_open_the_whole_project(make_sandbox, tmp_path):
    with pytest.raises(FaultcastError, match="holds the project itself"):
        make_sandbox(linked=[str(tmp_path)])


def test_the_statement_names_each_gap():
    whole = Confinement("Landlock", "own loopback", True, True)
    assert (
        whole.describe(network=False) == "Commands were confined by Landlock, with no network but loopback."
    )
    assert len(Confinement("Seatbelt", "shared loopback", True).gaps(network=False)) == 2


def test_seatbelt_gets_each_path_as_a_parameter():
    odd = '/tmp/a") (allow default) ("'
    _, _, profile, *given, _ = seatbelt.command_for(Policy([odd, "/b"], ["/dev", "/c"], network=False))
    assert given == [f"-DWRITABLE0={odd}", "-DWRITABLE1=/b", "-DHIDDEN0=/c"]
    assert odd not in profile and profile.count("(") == profile.count(")")
    assert all(f'(param "{word[2:].partition("=")[0]}")' in profile for word in given)
    assert "network" not in seatbelt.command_for(Policy(["/b"], [], network=True))[2]


def test_secrets_are_told_by_name_or_by_value(monkeypatch):
    secret = dict.fromkeys(
        ["CI_JOB_TOKEN", "GH_ENTERPRISE_TOKEN", "AWS_SECRET_ACCESS_KEY", "PGPASSWORD", "npm_config__auth"],
        "x",
    ) | {
        "CI_REPOSITORY_URL": "https://ci:made-up@example.com/a.git",
        "DEPLOY": "ghp_" + "a" * 36,
        "OPENAI_API_KEY": "0123456789abcdef",
        "ARGUMENTS": "--with 0123456789abcdef",
    }
    plain = dict.fromkeys(
        ["PATH", "PWD", "GIT_AUTHOR_NAME", "KEYBOARD", "TOKENIZERS_PARALLELISM", "MY_KEY"], "x"
    )
    monkeypatch.setattr(os, "environ", secret | plain | {"DATABASE_URL": "postgres://a:b@localhost/test"})
    assert secret_names(["MY_KEY"]) == sorted(secret)
