"""A solved network for the terminal."""

import heapq
from collections.abc import Sequence

from faultcast.output.figures import chance, columns
from faultcast.output.terminal import first_few, plural, printable
from faultcast.systems.network.result import NetworkResult, NewLink, Pair, RatedLink

VERDICTS = {True: "Stable", False: "Not stable", None: "Undecided"}

_MOST_NAMED = 6


def network_text(result: NetworkResult, top: int = 10) -> str:
    how = (
        f"solved exactly ({result.method})"
        if result.exact
        else f"ESTIMATED from {result.samples:,} samples (seed {result.seed})"
    )
    cut_nodes = _listed(result.cut_nodes) if result.cut_nodes else "every two nodes are linked"
    cut_links = _listed([f"{source} - {target}" for source, target in result.cut_links])
    lines = [
        f"{plural(len(result.nodes), 'node')} and {plural(len(result.edges), 'link')}, {how}",
        f"{VERDICTS[result.stable]}. {printable(result.reason)}",
        "",
        f"Vertex connectivity  {result.vertex_connectivity} ({cut_nodes})",
        f"Edge connectivity    {result.edge_connectivity} ({cut_links})",
        *_weakest_pairs(result, top),
        *_weakest_links(result.weakest_links, top),
    ]
    if result.best_new_link:
        lines += _new_link(result, result.best_new_link)
    elif result.weakest_links:
        lines += ["", "No new link is suggested: every two nodes have one."]
    return "\n".join(lines) + "\n"


def _listed(names: Sequence[str]) -> str:
    return printable(first_few(names, _MOST_NAMED))


def _ends(joined: Pair | RatedLink | NewLink) -> str:
    return printable(f"{joined.source} - {joined.target}")


def _heading(what: str, top: int, count: int) -> str:
    return f"Weakest {what} ({top:,} of {count:,}):" if top < count else f"All {what}, the weakest first:"


def _weakest_pairs(result: NetworkResult, top: int) -> list[str]:
    def strength(pair: Pair) -> tuple[float, float]:
        # Rounding keeps pairs that are equal by symmetry in the file's order.
        return -float(f"{pair.failure_probability:.10g}"), float(f"{pair.probability:.10g}")

    rows = [("Connected", "Apart", *(() if result.exact else ("Apart, 95% interval",)), "Pair")]
    for pair in heapq.nsmallest(top, result.pairs, key=strength):
        interval = ["{:.3g} to {:.3g}".format(*pair.failure_interval)] if pair.failure_interval else []
        apart = f"{pair.failure_probability:.{6 if result.exact else 3}g}"
        rows.append((chance(pair.probability), apart, *interval, _ends(pair)))
    return ["", _heading("pairs", top, len(result.pairs)), *columns(rows, left=1)]


def _weakest_links(links: Sequence[RatedLink], top: int) -> list[str]:
    if not links:
        return []
    rows = [(f"{link.importance:.1%}", repr(link.probability), _ends(link)) for link in links[:top]]
    return [
        "",
        _heading("links", top, len(links)),
        *columns([("Importance", "Works", "Link"), *rows], left=1),
        "Importance is the share of all disconnections that would not happen if the link never failed.",
    ]


def _new_link(result: NetworkResult, link: NewLink) -> list[str]:
    before = result.mean_failure_probability, result.weakest_pair.failure_probability
    after = link.mean_failure_probability, link.weakest_pair.failure_probability
    rows = [
        ("Now", "With it", ""),
        *(
            (f"{now:.3g}", f"{then:.3g}", label)
            for now, then, label in zip(
                before, after, ("apart, mean pair", "apart, weakest pair"), strict=True
            )
        ),
        (VERDICTS[result.stable], VERDICTS[link.stable], ""),
    ]
    estimated = "" if link.exact else " (estimated)"
    lines = [
        "",
        f"Best new link{estimated}: {_ends(link)}, working with probability {link.probability!r}",
        *columns(rows, left=1),
    ]
    if not link.lifts_weakest:
        lines.append(
            f"It lifts its own pair from {chance(link.joined_before)} to {chance(link.joined_after)}, "
            "and leaves the weakest pair as it is."
        )
    if result.links_needed > 1:
        lines.append(f"It takes {result.links_needed:,} new links to leave no single point of failure.")
    if link.tried < link.candidates:
        lines.append(
            f"It is the best of the {link.tried:,} most promising of {link.candidates:,} possible links."
        )
    return lines
