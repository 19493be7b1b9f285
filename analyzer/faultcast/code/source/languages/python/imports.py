"""The imports that run whenever a module loads: not those in a function or under `if TYPE_CHECKING`."""

import re
from collections.abc import Iterator

PACKAGE_FILE = "__init__"
_IMPORT = re.compile(
    r""""{3}.*?"{3}|'{3}.*?'{3}|"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+'|#[^\n]*"""
    r"|^(?:from[ \t]+([\w.]+)[ \t]+)?import\b[ \t]*(\((?:#[^\n]*|[^)])*+\)|(?:\\\n|[^\n#;])*)",
    re.MULTILINE | re.DOTALL,
)


def loaded_imports(text: str) -> Iterator[tuple[int, str, list[str]]]:
    """Each one's place in the text, its module, and the names taken."""
    for found in filter(lambda found: found[2], _IMPORT.finditer(text)):
        listed = re.sub(r"#.*|[()\\*]", "", found[2]).split(",")
        names = [words[0] for words in map(str.split, listed) if words]
        if found[1]:
            yield found.start(), found[1], names
        else:
            yield from ((found.start(), name, []) for name in names)


def is_erased(name: str, path: str, text: str) -> bool:
    return False
