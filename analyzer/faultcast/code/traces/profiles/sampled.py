"""Profiles to counts for the chain. A sample is a walk down its stack and back."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from faultcast.code.calls.graph import Node
from faultcast.code.chain.counts import Counts, Visits
from faultcast.code.chain.model import START, History
from faultcast.code.traces.profiles.frames import FrameMatcher
from faultcast.code.traces.profiles.stacks import Profile
from faultcast.errors import FaultcastError

Stacks = dict[tuple[int, ...], float]
"""Of the project's own functions, with the share of time that each takes."""


def own_stacks(
    profiles: Sequence[Profile], nodes: Sequence[Node], spans: Sequence[tuple[int, int]]
) -> tuple[Stacks, list[str]]:
    """Other code is looked through. Profiles weigh alike, since their counts need not share a unit."""
    matcher, notices = FrameMatcher(nodes, spans), list[str]()
    stacks: Stacks = defaultdict(float)
    for profile in profiles:
        frames = dict.fromkeys(frame for stack in profile.samples for frame in stack)
        found = {frame: matcher.candidates(frame) for frame in frames}
        own: Stacks = defaultdict(float)
        for stack, count in profile.samples.items():
            if count and (inside := tuple(found[frame][0] for frame in stack if len(found[frame]) == 1)):
                own[inside] += count
        if not (total := sum(own.values())):
            raise FaultcastError(
                f"No function in {profile.name} is in this project's source. Name the project that was "
                "profiled. Compiled or bundled JavaScript needs its source maps, there or beside the profile."
            )
        notices += profile.notices
        for inside, count in own.items():
            stacks[inside] += count / total / len(profiles)
        if doubtful := sorted({frame.function for frame in frames if len(found[frame]) > 1}):
            notices.append(
                f"In {profile.name}, {len(doubtful):,} names such as {doubtful[0]!r} fit several functions. "
                "Their time counts for their callers."
            )
    return stacks, notices


def sampled_counts(stacks: Stacks, nodes: Sequence[Node], order: int) -> Counts:
    """A run gets one pass for each function that was seen, shared out by time.

    So the sampling rate does not enter, as it would if each sample were a pass.
    """
    seen = {node for stack in stacks for node in stack}
    modules = sorted({nodes[node].path for node in seen})
    numbers = {path: number for number, path in enumerate(modules)}
    ran: dict[tuple[int, ...], dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for stack, share in stacks.items():
        down = tuple(numbers[path] for path, _ in groupby(nodes[node].path for node in stack))
        ran[down][stack[-1]] += share * len(seen)
    found: dict[History, Visits] = defaultdict(Visits)
    for down, passes in ran.items():
        count = sum(passes.values())
        history: History = (START,)
        for step, module in enumerate((*down, *down[-2::-1])):
            following = (module, *history)[:order]
            if step:
                found[history].next[following] += count
            else:
                found[following].starts += count
            history = following
            found[history].count += count
            if step == len(down) - 1:
                found[history].ran.append((np.array(list(passes)), np.array(list(passes.values()))))
    return Counts(modules, found, 1)
