"""What lines need in order to stand as a function of their own."""

from typing import Literal, NamedTuple

Exit = Literal["none", "result", "error"]
"""How lines leave their function: never, always with its result, or only to pass an error on."""


class Signature(NamedTuple):
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    exit: Exit = "none"
