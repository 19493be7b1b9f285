"""A solved Markov model for the terminal."""

from faultcast.output.figures import chance, columns
from faultcast.output.terminal import plural, printable
from faultcast.systems.markov.reports.tables import by_time
from faultcast.systems.markov.result import MarkovResult
from faultcast.systems.marks_text import CHOSEN_TIMES, share_lines

_MOST_SHARES = 10


def markov_text(result: MarkovResult) -> str:
    mttf = "infinite (it may never fail)" if result.mttf is None else f"{result.mttf:.7g}"
    rows = [
        (f"{time:.10g}", chance(reliability), f"{unreliability:.6g}", f"{rate:.6g}")
        for time, reliability, unreliability, rate in by_time(result)
    ]
    lines = [
        f"Markov chain of order {result.order}: {plural(result.states, 'state')}, "
        + plural(result.transitions, "transition"),
        f"Mean time to failure (MTTF): {mttf}",
        "",
        *columns([("Time", "Reliability", "Unreliability", "Failure rate"), *rows]),
        *[CHOSEN_TIMES] * result.automatic_times,
        *share_lines(result.failure_shares, _MOST_SHARES, "State"),
    ]
    if result.virtual_states is not None:
        header = (*(f"P({time:g})" for time in result.times), "Failure rate", "State")
        listed = [
            (
                *(f"{value:.4g}" for value in state.probability),
                f"{state.failure_rate:g}",
                printable(state.name),
            )
            for state in result.virtual_states
        ]
        lines += ["", *columns([header, *listed], left=1)]
    return "\n".join(lines) + "\n"
