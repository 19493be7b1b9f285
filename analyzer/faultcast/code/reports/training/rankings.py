"""Rankings side by side, as a table and as a chart."""

import textwrap
from collections.abc import Sequence

from faultcast.code.results.training import Estimate, Measures, RankingResult
from faultcast.output.figures import columns
from faultcast.output.terminal import Pen, printable

_BAR = 40
_WIDTH = 106


def lead_in(summary: str, notices: Sequence[str], pen: Pen) -> list[str]:
    lines = [pen.bold(line) for line in textwrap.wrap(printable(summary), _WIDTH)]
    return lines + [pen.yellow(printable(notice)) for notice in notices]


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    return columns(rows, left=len(rows[0]), gap=3)


def rankings_table(rankings: Sequence[RankingResult], gain: Measures, over: str, pen: Pen) -> list[str]:
    """The first ranking is ours, and `gain` is its lead over another."""
    rows = [("Ranked by", "AUC", "in the top 10%", "in 20% of lines")]
    for ranking in rankings:
        found = ranking.measures
        rows.append((ranking.about, _auc(found.auc), _share(found.top_tenth), _share(found.fifth_of_lines)))
    rows.append((f"lead over {over}", *gains(gain)))
    heading, ours, *others = table(rows)
    return [pen.dim(heading), pen.bold(ours), *others]


def gains(gain: Measures) -> tuple[str, str, str]:
    auc, *shares = gain.auc, gain.top_tenth, gain.fifth_of_lines
    top, lines = (f"{100 * e.value:+.1f} ({100 * e.low:+.1f} to {100 * e.high:+.1f})" for e in shares)
    return f"{auc.value:+.3f} ({auc.low:+.3f} to {auc.high:+.3f})", top, lines


def _auc(estimate: Estimate) -> str:
    spread = f" ({estimate.low:.2f}-{estimate.high:.2f})" if estimate.low < estimate.high else ""
    return f"{estimate.value:.3f}{spread}"


def _share(estimate: Estimate) -> str:
    spread = f" ({100 * estimate.low:.0f}-{100 * estimate.high:.0f})" if estimate.low < estimate.high else ""
    return f"{estimate.value:.0%}{spread}"


def bars(rankings: Sequence[RankingResult], pen: Pen) -> list[str]:
    """The fixed functions in the top 10%."""
    shares = [ranking.measures.top_tenth.value for ranking in rankings]
    scale = _BAR / max(shares)
    ours, *others = table(
        [
            (r.about, f"{'█' * round(share * scale)} {share:.0%}")
            for r, share in zip(rankings, shares, strict=True)
        ]
    )
    return [pen.green(ours), *others]
