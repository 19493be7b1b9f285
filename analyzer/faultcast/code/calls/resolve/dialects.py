"""Where the languages' rules for finding a name differ."""

from dataclasses import dataclass

from faultcast.code.source.links.facts import CONSTRUCTOR


@dataclass(frozen=True, slots=True)
class Dialect:
    family: str
    """Languages of one family can call each other."""
    implicit_this: bool = False
    """A bare name in a method may be a member of its class."""
    nested_namespaces: bool = False
    """Code in `a.b` sees the names of `a`."""
    overloads: bool = False
    structural: bool = False
    """A type implements every interface whose methods it has, and embedding does not override."""
    class_side: bool = False
    """Class methods have names of their own."""
    prototypes: bool = False
    """Functions are constructors, and assignment defines methods."""
    closure_methods: bool = False
    """A closure is called through a method, such as `run` or `Invoke`."""
    sees_submodules: bool = False
    """A module's submodules are among its names without being imported."""
    extension_methods: bool = False
    """A namespace may add methods to other libraries' types."""
    loops_over_keys: bool = False
    constructors: tuple[str, ...] = (CONSTRUCTOR,)
    call_operator: str = ""


_JAVASCRIPT = Dialect("javascript", prototypes=True)
_C = Dialect("c", implicit_this=True, nested_namespaces=True, overloads=True, call_operator="operator()")

DIALECTS = {
    "python": Dialect(
        "python",
        loops_over_keys=True,
        constructors=(CONSTRUCTOR, "__new__", "__post_init__"),
        call_operator="__call__",
    ),
    "javascript": _JAVASCRIPT,
    "typescript": _JAVASCRIPT,
    "java": Dialect("java", implicit_this=True, overloads=True, closure_methods=True),
    "go": Dialect("go", structural=True),
    "c": _C,
    "cpp": _C,
    "rust": Dialect("rust", overloads=True, sees_submodules=True),
    "csharp": Dialect(
        "csharp",
        extension_methods=True,
        implicit_this=True,
        nested_namespaces=True,
        overloads=True,
        closure_methods=True,
    ),
    "ruby": Dialect("ruby", implicit_this=True, class_side=True, closure_methods=True),
    "php": Dialect("php", call_operator="__invoke"),
}
