"""What the editor says about a function."""

import re

from faultcast.lsp.reading import Mark, Reading
from faultcast.output.terminal import percent, plural, printable


def lens_title(mark: Mark, reading: Reading) -> str:
    function = mark.function
    parts = [f"risk {percent(function.risk)}{_since_head(mark)}"]
    if function.flagged:
        parts += ["ignored"] if mark.excuse else ["flagged", *function.reasons[:1]]
    if mark.tested:
        parts.append(_tested(*mark.tested))
    if caveat := _caveat(reading):
        parts.append(caveat)
    return " · ".join(parts)


def risk_message(mark: Mark) -> str:
    return f"Risk {percent(mark.function.risk)}{_since_head(mark)}: {'; '.join(mark.function.reasons)}."


def hover_text(mark: Mark, reading: Reading, *, markdown: bool) -> str:
    function, history, metrics = mark.function, mark.function.history, mark.function.metrics

    def text(words: str) -> str:
        # Commit titles and comments are other people's text: no link or image may come of them.
        return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", printable(words)) if markdown else printable(words)

    heading = text(f"Faultcast: risk {percent(function.risk)}{_since_head(mark)}")
    standing = f"flagged above {percent(reading.threshold)}" if function.flagged else "not flagged"
    facts = f"{plural(metrics.loc, 'line')}, complexity {metrics.cyclomatic}, nesting {metrics.nesting}"
    if history.commits:
        counts = plural(history.commits, "change"), plural(history.authors, "author")
        facts += f"; {counts[0]} by {counts[1]}, {plural(history.fixes, 'fix', 'fixes')}"
    if mark.tested:
        facts += f"; {_tested(*mark.tested)}"
    blocks = [
        (f"**{heading}**" if markdown else heading) + text(f", {standing}"),
        "\n".join(f"- {text(reason)}" for reason in function.reasons),
        text(f"{facts}."),
    ]
    if history.latest_fixes:
        fixes = (text(f"{fix.date} {fix.commit[:7]} {fix.title}") for fix in history.latest_fixes)
        blocks += ["Latest fixes:", "\n".join(f"- {fix}" for fix in fixes)]
    if mark.excuse:
        blocks.append(text(f"Ignored: {mark.excuse}"))
    caveat = f"Scored {_caveat(reading)}." if _caveat(reading) else ""
    blocks.append(
        text(" ".join([f"Risk is the chance that {reading.risk_means}.", *reading.notices, caveat]).strip())
    )
    return "\n\n".join(blocks)


def _tested(run: int, measured: int) -> str:
    return f"tests run {run:,} of {plural(measured, 'line')}" if run else "no test runs it"


def _since_head(mark: Mark) -> str:
    changed = mark.before and percent(mark.before.risk) != percent(mark.function.risk)
    return f" (was {percent(mark.before.risk)})" if mark.before and changed else ""


def _caveat(reading: Reading) -> str:
    if reading.held:
        return "as last parsed"
    return "without history so far" if reading.provisional else ""
