"""Random fault trees, and their answers by trying every case."""

import itertools
import math
import random

from faultcast.systems.tree.model import Event, FaultTree, Gate
from tests.support import ROOT

COOLING = ROOT / "examples" / "tree" / "cooling.xml"


def random_tree(seed):
    draw = random.Random(seed)
    events = [
        Event(f"e{n}", probability=draw.uniform(0.01, 0.9))
        if n % 3
        else Event(f"e{n}", rate=draw.uniform(0, 1e-4))
        for n in range(draw.randint(3, 7))
    ]
    events += [Event("house", state=draw.random() < 0.5)] * (seed % 3 == 0)
    names, gates = [event.name for event in events], []
    for number in range(draw.randint(2, 8)):
        kind = draw.choice(["and", "or", "atleast", *["not", "xor"] * (seed % 2)])
        inputs = [names[-1], *draw.choices(names, k=0 if kind == "not" else draw.randint(0, 3))]
        gates.append(
            Gate(f"g{number}", kind, inputs, draw.randint(1, len(inputs)) if kind == "atleast" else None)
        )
        names.append(gates[-1].name)
    return FaultTree("random", names[-1], gates, events)


def happens(tree, happened):
    values = {event.name: event.name in happened or bool(event.state) for event in tree.events}
    for gate in tree.gates:
        count, size = sum(values[name] for name in gate.inputs), len(gate.inputs)
        rules = {"and": count == size, "or": count > 0, "not": count == 0, "xor": count % 2 == 1}
        values[gate.name] = count >= gate.least if gate.kind == "atleast" else rules[gate.kind]
    return values[tree.top]


def chances(tree, time):
    basic = [event for event in tree.events if event.state is None]
    return {event.name: event.probability or 1 - math.exp(-event.rate * time) for event in basic}


def failing_cases(tree):
    names = list(chances(tree, 0))
    cases = (set(case) for size in range(len(names) + 1) for case in itertools.combinations(names, size))
    return [case for case in cases if happens(tree, case)]


def probability(cases, each):
    return sum(math.prod(p if name in case else 1 - p for name, p in each.items()) for case in cases)
