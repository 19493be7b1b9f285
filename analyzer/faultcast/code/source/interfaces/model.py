"""Definitions, references to them, and the places where references are used."""

from dataclasses import dataclass, field
from typing import Final, Literal, NamedTuple

from faultcast.code.source.interfaces.signatures import Arguments, Signature

# The steps of a reference that are no names.
MADE: Final = "<made>"
"""What calling the class gives."""
OBJECT: Final = "<object>"
"""An object of the class or of a subclass."""
SUBCLASS: Final = "<subclass>"
INHERITED: Final = "<inherited>"
"""The next name is looked up past the class itself."""

CLASS_SIDE: Final = "self."
"""Starts the key of a static member, where it may share its name with an object's."""


class Reference(NamedTuple):
    start: Literal["file", "module", "shared"]
    """The file's own names, an imported module, or the namespace that all files share."""
    roots: tuple[str, ...] = ()
    """A module's specifier, or the shared names that may be meant, in the order in which they are tried."""
    steps: tuple[str, ...] = ()

    def then(self, *steps: str) -> "Reference":
        return self._replace(steps=self.steps + steps)


@dataclass(eq=False)
class Definition:
    """With no signature, members or target, nothing is known but that it exists."""

    name: str
    path: str
    line: int
    end_line: int
    signature: Signature | None = None
    takes_self: bool = False
    """Called through its class, it takes the object as its first argument."""
    target: Reference | None = None
    """What an import or an alias stands for."""
    members: "dict[str, Definition] | None" = None
    bases: list[Reference | None] = field(default_factory=list)
    """Of a module, those whose names it all takes. None where the base is not spelt out."""
    place: Reference | None = None
    """Of a class: how its own file refers to it."""
    is_module: bool = False
    is_mixin: bool = False
    is_open: bool = False
    """It may have members that the source does not show."""
    visibility: Literal["public", "internal", "private"] = "public"
    """What is private cannot be overridden."""


class Use(NamedTuple):
    line: int
    reference: Reference
    kind: Literal["call", "import", "use", "override"]
    arguments: Arguments | None = None
    """None where the language accepts any."""
