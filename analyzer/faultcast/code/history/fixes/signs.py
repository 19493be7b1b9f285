"""The signs for and against a fix, for a commit whose title does not declare its purpose."""

import math
from collections.abc import Mapping, Sequence

from faultcast.code.history.fixes.phrases import BODY_WORDS, TITLE_WORDS, opens, says
from faultcast.code.history.fixes.sign_weights import BASE, WEIGHTS

Signs = dict[str, float]

_FEWEST_LINES, _USUAL_LINES, _LARGE_LINES = 4, 20, 100
_OTHER_WORK = ("feature", "tidying", "improvement")
# One of these is needed, so that no commit is a fix only for being small or bringing a test.
_TELLING = (
    *("correction", "fault", "fixes_link", "care"),
    *("told_in_body", "reported", "body_trouble", "body_defect"),
)
_LETTERS = bytes(byte if ord("a") <= byte <= ord("z") else ord(" ") for byte in range(256))


def signs_of(title: str, subject: str, body: str, other_paths: Sequence[str], lines: int | None) -> Signs:
    """The texts are in lower case. `subject` is the title without its tags and its names of code."""
    paths = "\n".join(other_paths).lower()
    in_title, in_body = _words(subject), set(_words(body))
    repair = opens("repair", subject)
    return {
        "size": _size(_USUAL_LINES if lines is None else lines),
        "terse": len(in_title) < 4,
        "fixes_link": _links_fix(title) or _links_fix(body),
        "told_in_body": ("fix" in body or "regression" in body) and says("told_in_body", body),
        "reported": "reported" in body,
        "correction": repair or says("correction", subject),
        "improvement": says("improvement", subject),
        "feature": not repair and opens("feature", subject),
        "tidying": opens("tidying", subject),
        "changing": opens("changing", subject),
        **{name: bool(paths) and says(name, paths) for name in ("test_path", "manual_path", "build_path")},
        **{name: not words.isdisjoint(in_title) for name, words in TITLE_WORDS.items()},
        **{name: not words.isdisjoint(in_body) for name, words in BODY_WORDS.items()},
    }


def _size(lines: int) -> float:
    return math.log(max(lines, _FEWEST_LINES) / _USUAL_LINES)


def _links_fix(text: str) -> bool:
    return ("fix" in text or "bug:" in text) and says("fixes_link", text)


def _words(text: str) -> list[str]:
    return text.encode(errors="replace").translate(_LETTERS).decode().split()


def add_up_to_fix(signs: Signs, base: float = BASE, weights: Mapping[str, float] = WEIGHTS) -> bool:
    if (
        signs["fixes_link"]
        and signs["size"] <= _size(_LARGE_LINES)
        and not any(signs[n] for n in _OTHER_WORK)
    ):
        return True
    if not any(signs[name] for name in _TELLING):
        return False
    return base + sum(weights[name] * amount for name, amount in signs.items() if amount) > 0
