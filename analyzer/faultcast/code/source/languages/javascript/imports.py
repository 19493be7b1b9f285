"""The imports that run whenever a module loads: not those in a function, nor those of types."""

import functools
import re
from collections.abc import Iterator

PACKAGE_FILE = "index"
_IMPORT = re.compile(
    r"/\*.*?\*/|//[^\n]*|`(?:[^`\\]|\\.)*+`|'[^'\n]*'|\"[^\"\n]*\""
    r"|^(?:import\b\s*|(?:import|export)\b(?!\s+type\s+[{*\w])([\w\s$,*]{0,200}(?:\{[^}]*\})?\s*)from\s*"
    r"|(?:(?:const|let|var)\s+([\w$]+|\{[^}]*\})\s*=\s*)?require\(\s*)['\"]([^'\"\n]+)['\"]",
    re.MULTILINE | re.DOTALL,
)
_DECLARED = re.compile(r"\b(interface|type|class|const|let|var|function|enum) +([\w$]+)")


def loaded_imports(text: str) -> Iterator[tuple[int, str, list[str]]]:
    """Each one's place in the text, its module, and the names taken."""
    for found in filter(lambda found: found[3], _IMPORT.finditer(text)):
        clause = re.sub(r"(?s)//[^\n]*|/\*.*?\*/", "", found[1] or found[2] or "").strip()
        listed = [words for part in clause.split(",") if (words := re.findall(r"[\w$]+", part))]
        if not clause.startswith("{"):
            yield found.start(), found[3], []
        elif names := [words[0] for words in listed if words[0] != "type" or len(words) == 1]:
            yield found.start(), found[3], names


def is_erased(name: str, path: str, text: str) -> bool:
    """TypeScript drops the import of a name that the imported file declares only as a type."""
    return path.endswith(".d.ts") or name in _type_names(text)


@functools.lru_cache(maxsize=1024)
def _type_names(text: str) -> set[str]:
    declared = [(kind in ("interface", "type"), name) for kind, name in _DECLARED.findall(text)]
    values = {name for is_type, name in declared if not is_type}
    return {name for _, name in declared} - values
