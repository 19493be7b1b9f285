"""What every profile comes down to."""

from dataclasses import dataclass
from typing import NamedTuple


class Frame(NamedTuple):
    function: str
    file: str = ""
    line: int = 0
    """Any line of the function, from 1; 0 if it is not known."""


Stack = tuple[Frame, ...]
"""The outermost call first."""


@dataclass(frozen=True)
class Profile:
    name: str
    samples: dict[Stack, float]
