"""After random edits, the figures must be those of the model on screen, as worked out here by brute force."""

import itertools
from pathlib import Path

import networkx
import numpy as np
import pytest
from scipy.linalg import expm

from tests.browser import browser  # noqa: F401
from tests.web.serving import BRIDGE

EDIT = Path(__file__).with_name("random_edits.js").read_text(encoding="utf-8")
SEEDS = range(8)
CHAIN = {
    "start": "A",
    "transitions": [
        {"from": a, "to": b, "rate": rate}
        for a, b, rate in (("A", "B", 9), ("B", "A", 4), ("B", "C", 1), ("C", "A", 5))
    ],
    "failure_rates": {"A": 0.001, "B": 0.002, "C": 0.05},
}


def drawings(bench):
    """One model, edited further with each seed. Now and then, it is opened afresh from what was saved."""
    for seed in SEEDS:
        bench.wait_until_solved()
        read = bench.page.evaluate_handle(EDIT, seed * 7919 + 1)
        bench.wait_until_solved()
        drawing = read.evaluate("read => read()")
        yield drawing["model"], drawing["parts"]
        if seed % 4 == 1:
            bench.import_file("again.json", bench.exported())


def number(field):
    return float(field["value"] or field["grey"])


def rows_of(part):
    fields = part["fields"]
    for at in range(sum(key.startswith("rate.") for key in fields)):
        after = fields.get(f"after.{at}", {"value": "", "remark": ""})
        history = tuple(after["value"].split(" ← ")) if after["value"] else ()
        yield history, number(fields[f"rate.{at}"]), after["remark"]


class Chain:
    """Every history of the full order, with each element's longest matching rate."""

    def __init__(self, model, parts):
        self.rows = {part["title"]: list(rows_of(part)) for part in parts}
        longest = max(len(history) for rows in self.rows.values() for history, *_ in rows) + 1
        order = int(model["order"]["value"] or longest)
        names = [part["title"].split()[1] for part in parts if part["isNode"]]
        self.states = [(part["title"].split()[1],) for part in parts if part["isStart"]]
        self.used, self.moves, self.failing = set(), [], []
        for at, state in enumerate(self.states):
            self.failing.append(self.rate(f"State {state[0]}", state[1:]))
            for name in names:
                if rate := self.rate(f"Transition {state[0]} → {name}", state[1:]):
                    following = (name, *state)[:order]
                    self.states += [following] * (following not in self.states)
                    self.moves.append((at, self.states.index(following), rate))

    def rate(self, title, past):
        matching = [row for row in self.rows.get(title, ()) if past[: len(row[0])] == row[0]]
        best = max((history for history, *_ in matching), key=len, default=None)
        self.used.add((title, best))
        return sum(rate for history, rate, _ in matching if history == best)

    def reliability(self, time):
        generator = -np.diag(np.array(self.failing, dtype=float))
        for source, target, rate in self.moves:
            generator[source, target] += rate
            generator[source, source] -= rate
        return expm(generator * time)[0].sum()


def test_a_chain(bench):
    bench.import_file("chain.json", CHAIN | {"times": [0.75]})
    for model, parts in drawings(bench):
        chain = Chain(model, parts)
        assert bench.figure("Reliability at") == pytest.approx(chain.reliability(0.75), rel=1e-5)
        taken = {f"Transition {chain.states[a][0]} → {chain.states[b][0]}" for a, b, _ in chain.moves}
        playing = taken | {f"State {state[0]}" for state in chain.states}
        for part in parts:
            title = part["title"]
            if title.split()[1:2] != title.split()[3:]:  # A loop can be taken and still change nothing.
                assert part["isIdle"] == (title not in playing), title
            for history, _, remark in [] if part["isIdle"] else chain.rows[title]:
                if "already" not in remark:
                    assert bool(remark) == ((title, history) not in chain.used), (title, history)


def test_a_rate_by_history_changes_nothing_until_it_is_changed(bench):
    bench.import_file("chain.json", CHAIN)
    assert bench.figure("Mean time") == 140.791
    bench.click("Transition B → C")
    bench.button("Rate by history").click()
    assert bench.figure("Mean time") == 140.791

    bench.import_file("again.json", bench.exported())
    bench.tab("Matrix")
    inheriting = bench.page.get_by_label("Rate from B ← A to A")
    bench.page.get_by_label("Rate from B to A").fill("6")
    assert (inheriting.input_value(), inheriting.get_attribute("placeholder")) == ("", "6")


def works(parts, failed):
    """A junction delivers once enough blocks deliver to it."""
    names = {part["title"].split()[0]: part["title"].split()[1] for part in parts}
    needed = {part["title"].split()[1]: part["fields"].get("at_least") for part in parts if part["isNode"]}
    blocks = [part for part in parts if not part["isNode"] and part["title"].split()[1] not in failed]
    steps = [part["ends"][::way] for part in blocks for way in (1, -1)[: part["heads"]]]
    live = {names["Input"]}
    for _ in needed:
        arriving = [end for start, end in steps if start in live]
        live |= {end for end in arriving if needed[end] and arriving.count(end) >= number(needed[end])}
    return names["Output"] in live


def test_a_block_diagram(bench):
    bench.open_editor("example/blocks/bridge.csv")
    for _, parts in drawings(bench):
        blocks = [(part["title"].split()[1], part) for part in parts if not part["isNode"]]
        names = sorted({name for name, _ in blocks})
        cuts = []
        for size in range(len(names) + 1):
            for failed in map(set, itertools.combinations(names, size)):
                if not any(cut <= failed for cut in cuts) and not works(parts, failed):
                    cuts.append(failed)
        solved = bench.server.solve("blocks", bench.last_solved(), reliability=False).json()["result"]
        assert solved["minimal_cut_sets"] == sorted(map(sorted, cuts))
        assert {name for name, part in blocks if not part["isIdle"]} == set().union(*cuts)
        playing = [part for part in parts if not part["isIdle"]]
        assert not any(works(playing, cut) for cut in cuts)
        assert all(works(playing, cut - {name}) for cut in cuts for name in cut)
        for name, part in blocks:
            used, fields = next(each for each in solved["blocks"] if each["name"] == name), part["fields"]
            for key in ("failure_rate", "repair_rate", "repairs"):
                assert used[key] == pytest.approx(number(fields[key]), rel=1e-5)
            for field in (fields["repair_rate"], fields["mttr"]):
                assert bool(field["remark"]) == (field["value"] not in ("", "0") and not used["repairs"])


def test_a_network(bench):
    bench.import_file("bridge.json", BRIDGE | {"link_probability": 0.9})
    for _, parts in drawings(bench):
        nodes = [part["title"].split()[1] for part in parts if part["isNode"]]
        drawn = [part for part in parts if not part["isNode"]]
        links = [part["title"].split()[1::2] for part in drawn]
        chances = np.array([number(part["fields"]["probability"]) for part in drawn])
        joined = dict.fromkeys(itertools.combinations(nodes, 2), 0.0)
        for working in itertools.product((True, False), repeat=len(links)):
            pieces = networkx.utils.UnionFind(nodes)
            for link in itertools.compress(links, working):
                pieces.union(*link)
            for a, b in joined:
                joined[a, b] += (pieces[a] == pieces[b]) * np.where(working, chances, 1 - chances).prod()
        assert bench.figure("Weakest pair") == pytest.approx(min(joined.values()), rel=1e-5)
        graph = networkx.MultiGraph(map(tuple, links))
        single = [(node,) for node in networkx.articulation_points(graph)] + list(networkx.bridges(graph))
        blamed = [part["title"].split()[1::2] for part in parts if part["isBlamed"]]
        assert sorted(map(sorted, blamed)) == sorted(map(sorted, single))
