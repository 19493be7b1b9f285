"""Solving a Markov model."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from faultcast.documents.model_error import some_of
from faultcast.documents.reading import check_times
from faultcast.errors import LimitError
from faultcast.maths.transient import transient
from faultcast.systems.markov.maths.counting import checked_size
from faultcast.systems.markov.maths.expansion import expand
from faultcast.systems.markov.maths.model import MergedChain, longest_match, merge_states, round_times
from faultcast.systems.markov.reading.model import NamedModel, read_model
from faultcast.systems.markov.result import MarkovResult, VirtualState
from faultcast.systems.markov.unused import find_unused, unexpected
from faultcast.systems.marks import ranked_shares, unused_notices
from faultcast.tables.columns import notices_of
from faultcast.version import SCHEMA

MAX_LISTED_PROBABILITIES = 2_000_000


def solve_markov(
    document: Mapping[str, Any],
    times: Sequence[float] | None = None,
    *,
    order: int | None = None,
    list_states: bool = False,
) -> MarkovResult:
    """Without `times`, here or in the document, eleven round ones span twice the mean time to failure."""
    named = read_model(document, order)
    asked = document.get("times") if times is None else list(times)
    checked = check_times([] if asked is None else asked)
    merged = merge_states(named.model)
    size, chain = checked_size(named.model, merged), merged.chain
    mttf = chain.mean_time_to_failure()
    if is_automatic := not checked:
        slowest = min((rate for rate in (*merged.move_rates, *chain.failure_rates) if rate), default=1.0)
        checked = round_times(2 * mttf if math.isfinite(mttf) else 5 / slowest)
    listed = _list_states(named, merged, size.states, checked) if list_states else None
    reliability, unreliability = chain.survival(checked)
    shares, unused = merged.failure_shares(len(named.modules)), find_unused(named, merged)
    return MarkovResult(
        schema=SCHEMA,
        order=max(named.model.orders),
        states=size.states,
        transitions=size.transitions,
        times=checked,
        automatic_times=is_automatic,
        failure_rate=chain.failure_rate(checked).tolist(),
        reliability=reliability.tolist(),
        unreliability=unreliability.tolist(),
        mttf=mttf if math.isfinite(mttf) else None,
        failure_shares=None if shares is None else ranked_shares(named.modules, shares.tolist()),
        unused=unused,
        notices=[*notices_of(document), *unused_notices(unexpected(unused, order)), *_unrated(named, merged)],
        virtual_states=listed,
    )


def _unrated(named: NamedModel, merged: MergedChain) -> list[str]:
    rates = named.model.failure_rates
    unrated = [history for history in merged.histories if not longest_match(history, rates)]
    listed = some_of(list(map(named.name, unrated)))
    return [f"No failure rate is given for {listed}, so 0 is used."] if unrated else []


def _list_states(
    named: NamedModel, merged: MergedChain, count: int, times: list[float]
) -> list[VirtualState]:
    if count * len(times) > MAX_LISTED_PROBABILITIES:
        raise LimitError(
            f"{count:,} states at {len(times):,} times are past the limit of "
            f"{MAX_LISTED_PROBABILITIES:,} listed probabilities. Ask for fewer times or a lower order."
        )
    states = expand(named.model, merged)
    chain = states.chain()
    names = [named.name(history) for history in states.histories()]
    probabilities = transient(chain.rates, chain.start, times).T.tolist()
    first, targets, rates = (
        part.tolist() for part in (chain.rates.indptr, chain.rates.indices, chain.rates.data)
    )
    return [
        VirtualState(
            name,
            float(chain.failure_rates[state]),
            probabilities[state],
            {names[targets[move]]: rates[move] for move in range(first[state], first[state + 1])},
        )
        for state, name in enumerate(names)
    ]
