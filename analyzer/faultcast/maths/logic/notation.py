"""Formulas as text, such as `(A and B) or at_least(2, C, D, E)`: reading and writing."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from faultcast.documents.model_error import ModelError, did_you_mean, quoted
from faultcast.maths.logic.formula import Builder, Formula

_BARE = r"\w[\w.\-/]*"
_TOKEN = re.compile(rf"""{_BARE}|"(?:[^"]|"")*"|'[^']*'|&&|\|\||\S""")
_WORDS = {
    **dict.fromkeys(("and", "&", "&&", "∧"), "and"),
    **dict.fromkeys(("or", "|", "||", "∨"), "or"),
    **dict.fromkeys(("not", "!", "~", "¬", "xor"), "not"),
    **dict.fromkeys(("at_least", "atleast"), "at_least"),
    **{mark: mark for mark in "(),"},
}
_LONGEST_REPEAT = 12


@dataclass
class _Bracket:
    """An open bracket: the arguments so far, and the current one as an `or` of `and`s."""

    at: int
    least: int | None = None
    arguments: list[int] = field(default_factory=list)
    choices: list[list[int]] = field(default_factory=lambda: [[]])

    def end_argument(self, builder: Builder) -> int:
        self.arguments.append(builder.add("or", [builder.add("and", terms) for terms in self.choices]))
        self.choices = [[]]
        return self.arguments[-1]


def parse(text: str, names: Sequence[str], place: str) -> Formula:
    """`and` binds more tightly than `or`. A name with spaces or signs stands in quotes."""
    numbers = {name: number for number, name in enumerate(names)}
    builder, brackets = Builder(len(names)), [_Bracket(0)]
    tokens = _TOKEN.finditer(text)
    wants_term = True

    def fault(at: int, problem: str) -> ModelError:
        return ModelError(f"character {at + 1}: {problem}", place)

    for match in tokens:
        token, at, inner = match[0], match.start(), brackets[-1]
        word = _WORDS.get(token.lower())
        if word == "not":
            raise fault(
                at, f"{quoted(token)} would let a failure help. Model that as a fault tree, for `solve tree`."
            )
        if wants_term and word == "(":
            brackets.append(_Bracket(at))
        elif wants_term and word == "at_least":
            head = " ".join(part[0] for _, part in zip(range(3), tokens, strict=False))
            if not (count := re.fullmatch(r"\( ([0-9]{1,9}) ,", head)):
                raise fault(at, "write at_least(2, A, B, C): a whole number, then the terms.")
            brackets.append(_Bracket(at, int(count[1])))
        elif wants_term and word is None:
            name = _unquoted(token)
            if name not in numbers:
                advice = did_you_mean(name, names) or " Add it to `blocks`, or put the whole name in quotes."
                raise fault(at, f"there is no block {quoted(name)}.{advice}")
            inner.choices[-1].append(numbers[name])
            wants_term = False
        elif wants_term:
            raise fault(at, f"expected a block's name, found {quoted(token)}.")
        elif word in ("and", "or") or (word == "," and inner.least is not None):
            if word == "or":
                inner.choices.append([])
            elif word == ",":
                inner.end_argument(builder)
            wants_term = True
        elif word == ")" and len(brackets) > 1:
            term = brackets.pop().end_argument(builder)
            if inner.least is not None:
                if not 1 <= inner.least <= (most := len(inner.arguments)):
                    raise fault(inner.at, f"at_least asks for {inner.least} of {most}. Give 1 to {most}.")
                term = builder.add("atleast", inner.arguments, inner.least)
            brackets[-1].choices[-1].append(term)
        else:
            raise fault(at, f"expected `and` or `or`, found {quoted(token)}.")
    if wants_term:
        raise fault(len(text), "the formula ends where a block's name should follow.")
    if len(brackets) > 1:
        raise fault(brackets[-1].at, "this bracket is never closed.")
    return builder.finish(brackets[0].end_argument(builder))


def _unquoted(token: str) -> str:
    if len(token) < 2 or token[0] not in "\"'":
        return token
    return token[1:-1].replace('""', '"') if token[0] == '"' else token[1:-1]


def written_name(name: str) -> str:
    if re.fullmatch(_BARE, name) and name.lower() not in _WORDS:
        return name
    return '"' + name.replace('"', '""') + '"'


def write(formula: Formula, names: Sequence[str]) -> tuple[str, dict[str, str]]:
    """A monotone formula's text, and the long terms that it names rather than repeats."""
    labels = dict(enumerate(map(written_name, names)))
    prefix = "T"
    while any(re.fullmatch(rf"{prefix}[0-9]+", name) for name in names):
        prefix += "_"
    users, lengths = formula.users(), [1] * formula.variables
    terms: dict[str, str] = {}
    for number, gate in formula.numbered():
        lengths.append(sum(lengths[term] for term in gate.inputs))
        if len(users[number]) > 1 and lengths[number] > _LONGEST_REPEAT:
            label = f"{prefix}{len(terms) + 1}"
            terms[label] = _spell(formula, number, labels)
            labels[number], lengths[number] = label, 1
    return _spell(formula, formula.top, labels), terms


def _spell(formula: Formula, top: int, labels: dict[int, str]) -> str:
    pieces = []
    waiting: list[str | tuple[int, str]] = [(top, "")]
    while waiting:
        item = waiting.pop()
        if isinstance(item, str):
            pieces.append(item)
        elif item[0] in labels:
            pieces.append(labels[item[0]])
        else:
            kind, inputs, least = formula.gates[item[0] - formula.variables]
            if kind == "atleast":
                opening, between, closing = f"at_least({least}, ", ", ", ")"
            elif item[1] in ("", "atleast", kind):
                opening, between, closing = "", f" {kind} ", ""
            else:
                opening, between, closing = "(", f" {kind} ", ")"
            waiting.append(closing)
            for term in reversed(inputs):
                waiting += [(term, kind), between]
            waiting[-1] = opening
    return "".join(pieces)
