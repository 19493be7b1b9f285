"""A second route to every answer, sharing no code with the engine: all states, and dense matrices."""

import itertools

import numpy as np
import scipy.linalg


def delivers(document, up):
    """Whether the blocks in `up` join the source to the sink."""
    arcs = [(block["name"], block["from"], block["to"]) for block in document["blocks"]]
    arcs += [
        (block["name"], block["to"], block["from"]) for block in document["blocks"] if block.get("both_ways")
    ]
    reached = {document["source"]}
    for _ in arcs:
        arriving = [end for name, start, end in arcs if name in up and start in reached]
        reached |= {
            node for node in arriving if arriving.count(node) >= document.get("at_least", {}).get(node, 1)
        }
    return document["sink"] in reached


def minimal_cut_sets(names, works):
    found = []
    for size in range(len(names) + 1):
        for cut in map(set, itertools.combinations(names, size)):
            if not works(set(names) - cut) and not any(smaller <= cut for smaller in found):
                found.append(cut)
    return sorted(map(sorted, found))


class Oracle:
    """A state gives each block as (is up, repairs used)."""

    def __init__(self, document, works):
        self.crews, self.works = document.get("crews", {}), works
        self.blocks = {}
        for block in document["blocks"]:
            self.blocks.setdefault(block["name"], {}).update(block)
        self.states = [tuple((True, 0) for _ in self.blocks)]
        numbers, moves = {self.states[0]: 0}, []
        for state in self.states:
            for after, rate in self._moves(state):
                if after not in numbers:
                    numbers[after] = len(self.states)
                    self.states.append(after)
                moves.append((numbers[state], numbers[after], rate))
        self.generator = np.zeros((len(self.states),) * 2)
        for source, target, rate in moves:
            self.generator[source, target] += rate
            self.generator[source, source] -= rate
        self.ups = [self._up(state) for state in self.states]
        self.working = np.array([works(up) for up in self.ups])
        self.alive = np.array([works(self._up(state) | set(self._waiting(state))) for state in self.states])

    def _up(self, state):
        return {name for name, (up, _) in zip(self.blocks, state, strict=True) if up}

    def _waiting(self, state):
        pairs = zip(self.blocks.items(), state, strict=True)
        return [name for (name, block), (up, used) in pairs if not up and used != block["repairs"]]

    def _moves(self, state):
        for position, (name, block) in enumerate(self.blocks.items()):
            up, used = state[position]
            if up:
                rate, after = self._failure_rate(name, self._up(state)), (False, used)
            else:
                rate = self._repair_rate(name, self._waiting(state))
                after = (True, 0 if block["repairs"] == "unlimited" else used + 1)
            if rate:
                yield (*state[:position], after, *state[position + 1 :]), rate

    def _failure_rate(self, name, up):
        block = self.blocks[name]
        if mains := block.get("standby_for"):
            spares = [other for other in self.blocks if self.blocks[other].get("standby_for") == mains]
            if name not in [other for other in mains + spares if other in up][: len(mains)]:
                return block.get("standby_rate", 0)
        return block["failure_rate"]

    def _repair_rate(self, name, waiting):
        block = self.blocks[name]
        if name not in waiting:
            return 0
        if "crew" not in block:
            return block["repair_rate"]
        crew = self.crews[block["crew"]]
        queue = [other for other in waiting if self.blocks[other].get("crew") == block["crew"]]
        if crew["policy"] == "priority":
            return block["repair_rate"] * (name in queue[: crew["size"]])
        return block["repair_rate"] * min(1, crew["size"] / len(queue))

    def at(self, time):
        return scipy.linalg.expm(self.generator * time)[0]

    def downtime(self, time):
        """One more column of the generator collects the time spent down."""
        wider = np.pad(self.generator, (0, 1))
        wider[:-1, -1] = ~self.working
        return scipy.linalg.expm(wider * time)[0, -1]

    def reliability(self, time):
        return scipy.linalg.expm(self.generator[self.working][:, self.working] * time)[0].sum()

    def reliability_curve(self, step, count):
        onward = scipy.linalg.expm(self.generator[self.working][:, self.working] * step)
        rows = itertools.accumulate(range(count), lambda row, _: row @ onward, initial=np.eye(len(onward))[0])
        return [row.sum() for row in rows]

    def mttf(self):
        inner = self.generator[self.working][:, self.working]
        return np.linalg.solve(-inner, np.ones(len(inner)))[0]
