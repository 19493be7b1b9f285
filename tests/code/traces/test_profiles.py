import gzip
import json
import shutil
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st

from faultcast.code.calls.graph import CallGraph, Node
from faultcast.code.reliability import ModelledProgram, ReliabilityOptions, assess
from faultcast.code.reports.reliability import reliability_text
from faultcast.code.traces.reading import read_traces
from faultcast.errors import FaultcastError
from tests.support import faultcast_json

FUNCTIONS = [
    ("cmd/main.go", "main", 3, 9),
    ("shop/cart.go", "Cart.Total", 10, 20),
    ("shop/cart.go", "round", 22, 30),
    ("store/db.go", "Read", 5, 15),
    ("store/cache.go", "round", 5, 15),
]


def program():
    nodes, spans = [], []
    for path in sorted({function[0] for function in FUNCTIONS}):
        own = [function for function in FUNCTIONS if function[0] == path]
        nodes += [Node(path, "<module>", -1), *(Node(path, f[1], index) for index, f in enumerate(own))]
        spans += [(1, 0), *(function[2:] for function in own)]
    return ModelledProgram(
        CallGraph(nodes, [], [], []), [0.1 * (node.index >= 0) for node in nodes], spans, "test"
    )


def assessed(folder, content, **options):
    (folder / "profile").write_bytes(content if isinstance(content, bytes) else content.encode())
    return assess(
        program(),
        ReliabilityOptions(per_call=True, traces=read_traces([folder / "profile"], 4), **options),
    ).report


def shares(report):
    return {share.path: pytest.approx(share.share) for share in report.shares}


EXPECTED = {"shop/cart.go": 0.75, "store/db.go": 0.25}


@pytest.mark.parametrize(
    "frames",
    [
        (
            "runtime.main;main.main",
            "example.org/app/shop.(*Cart).Total",
            "example.org/app/store.Read;os.Read",
        ),
        ("[unknown];app`main+0x1f", "app::Cart<int>::Total(int) const", "Read;std::round_[k]"),
        ("main_[j]", "org/app/Cart.Total_[i]", "app::store::Read::h0123456789abcdef"),
        (
            "Read (<frozen site>:5);main (cmd/main.go:4)",
            "Total (/srv/shop/cart.go:12)",
            "Read (db.go:7);Read (/x/site-packages/db.go:7)",
        ),
        ("JS:*main /srv/cmd/main.go:3:1", "JS:~ /srv/shop/cart.go:10:5", r"Read - C:\srv\store\db.go:7"),
    ],
)
def test_folded_stacks_as_profilers_spell_them(tmp_path, frames):
    main, total, read = frames
    report = assessed(tmp_path, f"{main};{total} 30\n{main};{total};{read} 10\nidle;poll 500\n")
    assert (shares(report), report.entries) == (EXPECTED, ["cmd/main.go::main"])
    assert (report.source, report.notices) == ("profile", [])
    assert "Samples are not calls" in reliability_text(report, 5)


def test_the_sampling_rate_changes_nothing(tmp_path):
    slow, fast = (assessed(tmp_path, f"main;Total {3 * n}\nmain;Read {n}\n") for n in (1, 1000))
    assert slow == fast


def test_a_name_that_fits_two_functions_is_not_guessed(tmp_path):
    report = assessed(tmp_path, "main;Total;round 3\nmain;Read 1\n")
    assert (shares(report), "'round'" in report.notices[0]) == (EXPECTED, True)


def varint(value):
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + varint(value >> 7)


def field(number, value):
    if isinstance(value, int):
        return varint(number << 3) + varint(value)
    return varint(number << 3 | 2) + varint(len(value)) + value


def pprof(kind=b"samples"):
    """`Total` is inlined into `main`. One sample packs its numbers, and the other does not."""
    strings = [b"", kind, b"count"]
    parts = [field(1, field(1, 1) + field(2, 2))]
    for number, (path, name, _, _) in enumerate(FUNCTIONS, 1):
        parts.append(field(5, field(1, number) + field(2, len(strings)) + field(4, len(strings) + 1)))
        strings += [f"app/x.{name}".encode(), f"/build/{path}".encode()]
    for number, lines in ((1, [(2, 12), (1, 4)]), (2, [(4, 7)])):
        parts.append(
            field(4, field(1, number) + b"".join(field(4, field(1, f) + field(2, n)) for f, n in lines))
        )
    parts += [field(2, field(1, 1) + field(2, 300)), field(2, field(1, b"\2\1") + field(2, varint(100)))]
    return b"".join([*parts, *(field(6, text) for text in strings)])


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_pprof(tmp_path, pack):
    report = assessed(tmp_path, pack(pprof()))
    assert (shares(report), report.entries) == (EXPECTED, ["cmd/main.go::main"])


def v8(*children):
    nodes = [
        {"id": n, "callFrame": {"functionName": "main"}, "children": to} for n, to in enumerate(children)
    ]
    return json.dumps({"nodes": nodes, "samples": [0]})


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("main;Total 3\nmain;Read\n", "line 2.*count"),
        ("other;program 3\n", "No function in .* is in this project"),
        ("TN:\nSF:a.c\nend_of_record\n", "--coverage"),
        (pprof()[:-5], "damaged or cut short"),
        (gzip.compress(pprof())[:-20], "damaged or cut short"),
        (pprof(b"alloc_space"), "counts alloc_space.*CPU time"),
        (v8([1], [0]), "its own caller"),
        ('{"nodes": [{"id": 1}]}', "damaged.*callFrame"),
    ],
    ids=range(8),
)
def test_a_bad_profile_names_its_cause(tmp_path, content, words):
    with pytest.raises(FaultcastError, match=words):
        assessed(tmp_path, content)


@given(st.integers(0, len(pprof()) - 1), st.integers(0, 255))
def test_a_damaged_pprof_never_crashes(tmp_path_factory, place, byte):
    content = bytearray(pprof())
    content[place] = byte
    try:
        assert 0 < assessed(tmp_path_factory.getbasetemp(), bytes(content)).per_run <= 1
    except FaultcastError as error:
        assert "profile" in str(error)


def test_a_probes_gamma_does_not_fit_samples(tmp_path):
    with pytest.raises(FaultcastError, match="counts no calls"):
        assessed(tmp_path, "main 1", probed_gamma=0.1)


@pytest.mark.skipif(not shutil.which("node"), reason="Node.js is not on PATH")
def test_a_profile_that_node_wrote(repo, tmp_path):
    spin = "exports.spin = function () {\n  for (const end = Date.now() + 300; Date.now() < end; );\n};\n"
    main = "const { spin } = require('./my lib/spin');\nfunction main() {\n  spin();\n}\nmain();\n"
    repo.commit("Start", {"main.js": main, "my lib/spin.js": spin, "idle.js": "function spin() {}\n"})
    flags = ["--cpu-prof", f"--cpu-prof-dir={tmp_path}", "--cpu-prof-name=run.cpuprofile"]
    subprocess.run(["node", *flags, repo.path / "main.js"], check=True)
    report = faultcast_json("reliability", repo.path, "--trace", tmp_path / "run.cpuprofile")
    assert (
        {"my lib/spin.js"} <= {share["path"] for share in report["shares"]} <= {"my lib/spin.js", "main.js"}
    )
    assert ["main.js", "my lib/spin.js"] in [path["modules"] for path in report["paths"]]
