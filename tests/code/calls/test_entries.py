import pytest

from faultcast.code.calls.entries import choose_entries
from faultcast.errors import FaultcastError
from tests.code.chain.graphs import graph_of


def test_a_library_starts_at_public_functions_that_nobody_calls():
    calls = {("z.outer", "a.inner"): 1.0, ("p.ping", "p.pong"): 1.0, ("p.pong", "p.ping"): 1.0}
    graph = graph_of(calls, public=["z.outer", "a.inner", "p.ping", "p.pong"])
    assert [graph.nodes[node].name for node in choose_entries(graph)] == ["ping", "outer"]


def test_release_scripts_do_not_stand_for_a_library():
    calls = {
        ("scripts/release.main", "scripts/release.tag"): 1.0,
        ("tools/generate.main", "lib/api.get"): 1.0,
    }
    chores = ["scripts/release.main", "tools/generate.main"]

    def chosen(graph, *named):
        return [graph.nodes[node].path for node in choose_entries(graph, named)]

    assert chosen(graph_of(calls, chores, public=["lib/api.get"])) == ["lib/api.py"]
    calls["scripts/serve.main", "lib/api.get"] = 1.0
    graph = graph_of(calls, [*chores, "scripts/serve.main"], public=["lib/api.get"])
    assert chosen(graph) == ["scripts/serve.py"]
    assert chosen(graph, "lib/") == ["lib/api.py"]
    assert chosen(graph_of({}, chores)) == ["scripts/release.py", "tools/generate.py"]


@pytest.mark.parametrize(
    "script", ["sandbox/server", "cmake/probe", "scripts/fuzz", "build-packages", "src/io-fixture"]
)
def test_other_housekeeping_is_no_entry_point(script):
    graph = graph_of({(f"{script}.main", "lib/api.get"): 1.0}, [f"{script}.main"], public=["lib/api.get"])
    assert [graph.nodes[node].path for node in choose_entries(graph)] == ["lib/api.py"]


@pytest.mark.parametrize(
    ("offered", "is_package", "is_library"),
    [(30, True, True), (30, False, False), (120, False, True), (5, True, False)],
)
def test_a_small_command_line_does_not_stand_for_a_library(offered, is_package, is_library):
    public = [f"lib.f{number}" for number in range(offered)]
    graph = graph_of({("cli.main", "lib.f0"): 1.0}, ["cli.main"], public)
    graph.is_package = is_package
    assert choose_entries(graph) == (choose_entries(graph, ["."]) if is_library else [0])


def test_a_program_that_uses_what_it_offers_starts_at_its_script():
    public = [f"lib.f{number}" for number in range(300)]
    assert choose_entries(
        graph_of({("cli.main", name): 1.0 for name in public[:160]}, ["cli.main"], public)
    ) == [0]


def test_named_entries_win_and_misspelt_ones_get_a_suggestion():
    graph = graph_of({("main.run", "web.serve"): 1.0}, ["main.run"])
    assert choose_entries(graph, ["./web.py::serve"]) == [1]
    with pytest.raises(FaultcastError, match="Did you mean serve"):
        choose_entries(graph, ["web.py::serv"])
    with pytest.raises(FaultcastError, match=r"Did you mean web\.py"):
        choose_entries(graph, ["wbe.py::serve"])
