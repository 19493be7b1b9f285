"""Which language a file is in. Each native language has a module here, loaded when first needed."""

import re

_NATIVE = {
    "python": ".py .pyw .ipynb",
    "javascript": ".js .mjs .cjs .jsx",
    "typescript": ".ts .mts .cts .tsx",
    "java": ".java",
    "go": ".go",
    "c": ".c .h",
    "cpp": ".cpp .cc .cxx .c++ .hpp .hh .hxx .h++ .ipp .tpp .inl .cppm .ixx",
    "rust": ".rs",
    "csharp": ".cs",
    "ruby": ".rb .rake",
    "php": ".php .phtml",
}
_THROUGH_LIZARD = {
    "cobol": ".cbl .cob .cobol",
    "dart": ".dart",
    "erlang": ".erl .hrl .es .escript",
    "fortran": ".f .for .ftn .fpp .f70 .f90 .f95 .f03 .f08",
    "fsharp": ".fs .fsx",
    "gdscript": ".gd",
    "gherkin": ".feature",
    "groovy": ".groovy .gvy .gy .gsh .gradle",
    "kotlin": ".kt .kts",
    "lua": ".lua",
    "objectivec": ".m .mm",
    "ocaml": ".ml",
    "perl": ".pl .pm",
    "plsql": ".sql .pks .pkb .pls .plb .pck",
    "r": ".r",
    "scala": ".scala",
    "solidity": ".sol",
    "st": ".st",
    "svelte": ".svelte",
    "swift": ".swift",
    "ttcn": ".ttcn .ttcnpp",
    "twig": ".twig",
    "vue": ".vue",
    "zig": ".zig",
}
_LANGUAGES = {
    suffix: language for language, names in (_NATIVE | _THROUGH_LIZARD).items() for suffix in names.split()
}
_SUFFIXES = frozenset(_LANGUAGES)

_CPP_HEADER = (
    rb"(?m)^[ \t]*(?:namespace\b[\w: ]*\s*\{|template[ \t]*<|class[ \t]+\w[\w ]*\s*[:{;]"
    rb"|using[ \t]+\w[\w: ]*[=;]|(?:public|private|protected):|#[ \t]*include[ \t]*<[a-z_]+>)"
)
_OBJECTIVE_C_HEADER = rb"(?m)^@(?:interface|protocol)\b"


def suffix_of(path: str) -> str:
    """In lower case, with its dot; empty unless it is one of `suffixes()`."""
    suffix = path[path.rfind(".") :].lower()
    return suffix if suffix in _LANGUAGES else ""


def language_of(path: str) -> str | None:
    return _LANGUAGES.get(suffix_of(path))


def suffixes() -> frozenset[str]:
    return _SUFFIXES


def is_notebook(path: str) -> bool:
    return suffix_of(path) == ".ipynb"


def dialect_of(path: str, language: str, source: bytes) -> tuple[str, str | None]:
    """The language, now that the content is known, and the module here that reads it, if any."""
    suffix = suffix_of(path)
    if suffix == ".h" and b"\n@" in b"\n" + source and re.search(_OBJECTIVE_C_HEADER, source):
        return "objectivec", None
    if suffix == ".h" and re.search(_CPP_HEADER, source):
        return "cpp", "cpp"
    if suffix == ".tsx":
        return language, "tsx"
    return language, language if language in _NATIVE else None
