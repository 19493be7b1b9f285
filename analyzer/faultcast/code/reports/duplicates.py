"""A scan's duplicated code, for the terminal and for Markdown."""

from faultcast.code.reports.markdown.escaping import code, table
from faultcast.code.results.duplicates import Duplicate, Duplication, Occurrence
from faultcast.output.terminal import Pen, percent, plural, printable

_SHOWN, _PLACES_SHOWN = 2, 2


def duplicates_text(duplication: Duplication | None, top: int, pen: Pen) -> list[str]:
    if not duplication or not duplication.lines:
        return []
    lines = ["", f"{pen.bold('Duplicated')}  {_sentence(duplication)}"]
    for each in _substantial(duplication)[: min(top, _SHOWN)]:
        places = "  ".join(map(_place, each.occurrences[:_PLACES_SHOWN])) + _more(each)
        lines.append(f"  {printable(places)}  {pen.dim(plural(each.lines, 'line'))}")
    return lines


def duplicates_markdown(duplication: Duplication | None, top: int) -> list[str]:
    if not duplication or not duplication.lines:
        return []
    rows = [
        (
            str(each.lines),
            "<br>".join(code(_place(at), in_table=True) for at in each.occurrences[:_PLACES_SHOWN])
            + _more(each),
        )
        for each in _substantial(duplication)[:top]
    ]
    lines = ["", "### Duplicated", "", _sentence(duplication)]
    return [*lines, "", *table(("Lines", "Copies"), rows, right=(0,))] if rows else lines


def _sentence(duplication: Duplication) -> str:
    count = len(_substantial(duplication))
    worth = f"{plural(count, 'block is', 'blocks are')} worth merging" if count else "all in small blocks"
    return f"{percent(duplication.share)} of the lines of code; {worth}."


def _substantial(duplication: Duplication) -> list[Duplicate]:
    return [each for each in duplication.duplicates if each.substantial]


def _place(occurrence: Occurrence) -> str:
    return f"{occurrence.path}:{occurrence.start_line}"


def _more(duplicate: Duplicate) -> str:
    rest = len(duplicate.occurrences) - _PLACES_SHOWN
    return f" and {rest} more" if rest > 0 else ""
