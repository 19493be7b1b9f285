"""The guards that a change cuts out of functions that stay."""

from collections.abc import Iterator, Sequence

from faultcast.code.hints.change import Change
from faultcast.code.hints.edited import EditedProduct, names_in
from faultcast.code.hints.guards.clauses import Guard, guards_at
from faultcast.code.hints.guards.removal import Removal
from faultcast.code.history.git.patches import Hunk, Patch
from faultcast.code.results.check import Hint
from faultcast.code.source.versions import Version

_LONGEST_QUOTE = 70


def removed_guards(change: Change, cuts: Sequence[tuple[Patch, Sequence[Hunk]]]) -> Iterator[Hint]:
    product = EditedProduct(change)
    for patch, hunks in cuts:
        before = product.version("before", patch.old_path or "")
        if before and (inside := [hunk for hunk in hunks if _starts_in_function(hunk, before)]):
            after = product.version("after", patch.path)
            if after and after.file.damaged <= before.file.damaged:
                yield from _hints_in(inside, before, after, product)


def _starts_in_function(hunk: Hunk, before: Version) -> bool:
    """One that keeps its head. Most cuts take whole functions, and need no second look."""
    return any(each.start_line <= hunk.start < each.end_line for each in before.file.functions)


def _hints_in(
    hunks: Sequence[Hunk], before: Version, after: Version, product: EditedProduct
) -> Iterator[Hint]:
    by_line = {hunk.start + n: hunk for hunk in hunks for n in range(1, len(hunk.removed) + 1)}
    guards, told = [each for each in guards_at(before, by_line) if each.exit_line in by_line], 0
    for guard in guards:
        was, hunk = before.function_at(guard.first), by_line[guard.first]
        now = after.counterpart(was, before) if was and not was.is_test else None
        if not (was and now) or guard.first <= told:
            continue
        others = _other_lines(guards, hunk, before, was.end_line)
        if _goes_alone(guard, others) and Removal(guard, hunk, before, was, after, now, product).is_certain():
            told, line = guard.last, min(max(hunk.new_start + 1, now.start_line), now.end_line)
            message = (
                f"Deletes the check on `{_quoted(guard.condition)}`, which led to `{_quoted(guard.exit)}`"
            )
            yield Hint("removed-guard", after.path, line, message, function=now.name)


def _other_lines(guards: Sequence[Guard], hunk: Hunk, before: Version, end: int) -> dict[int, bytes]:
    """The code that the hunk deletes besides guards and the conditions around them, up to the line `end`."""
    spans = [(each.first, each.last) for each in guards]
    spans += [(node.start_point[0] + 1, node.end_point[0] + 1) for each in guards for node in each.around]
    kept = {line.strip() for line in hunk.added}
    return {
        number: line
        for number, line in enumerate(hunk.removed[: end - hunk.start], hunk.start + 1)
        if before.file.code_lines[number - 1 : number] == b"\1"
        and (names_in(line) and line.strip() not in kept)
        and not any(first <= number <= last for first, last in spans)
    }


def _goes_alone(guard: Guard, others: dict[int, bytes]) -> bool:
    """Or with the statement that puts its question. Other code may be what it guarded."""
    if not others:
        return True
    assigned = names_in(*(line.partition(b" = ")[0] for line in others.values() if b" = " in line))
    return bool(assigned & names_in(guard.condition)) and guard.asks and max(others) < guard.first


def _quoted(text: bytes) -> str:
    line = " ".join(text.decode(errors="replace").replace("`", "'").split()).removesuffix(";")
    return line if len(line) <= _LONGEST_QUOTE else line[: _LONGEST_QUOTE - 1] + "…"
