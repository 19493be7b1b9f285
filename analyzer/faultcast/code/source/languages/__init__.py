"""The list of languages. All else that is known of one is in its folder, and is loaded when first needed."""

import functools
import importlib
import re
from typing import Any, NamedTuple


class Language(NamedTuple):
    """What must be known without loading anything."""

    suffixes: str
    comment: str = "//"
    """What opens a comment, and after a space what closes it, if the line's end does not."""
    manifests: str = ""
    """Matches the last parts of the paths of the files that say where its modules live."""
    extends: str = ""
    """The language whose modules serve where its own folder has none."""


# A shared configuration may have any name in a folder such as `typescript-config`.
_JAVASCRIPT_MANIFESTS = r"package\.json|[\w.-]*(?:[tj]s|typescript)-?configs?(?:[\w.-]*|/[\w.-]+)\.json"

NATIVE = {
    "python": Language(".py .pyw .ipynb", comment="#", manifests=r"pyproject\.toml|setup\.cfg|setup\.py"),
    "javascript": Language(".js .mjs .cjs .jsx", manifests=_JAVASCRIPT_MANIFESTS),
    "typescript": Language(".ts .mts .cts .tsx", extends="javascript"),
    "java": Language(".java"),
    "go": Language(".go", manifests=r"go\.(?:mod|work)"),
    "c": Language(".c .h", comment="/* */"),
    "cpp": Language(".cpp .cc .cxx .c++ .hpp .hh .hxx .h++ .ipp .tpp .inl .cppm .ixx", extends="c"),
    "rust": Language(".rs", manifests=r"Cargo\.toml"),
    "csharp": Language(".cs"),
    "ruby": Language(".rb .rake", comment="#"),
    "php": Language(".php .phtml"),
}
_THROUGH_LIZARD = {
    "cobol": Language(".cbl .cob .cobol", comment="*>"),
    "dart": Language(".dart"),
    "erlang": Language(".erl .hrl .es .escript", comment="%"),
    "fortran": Language(".f .for .ftn .fpp .f70 .f90 .f95 .f03 .f08", comment="!"),
    "fsharp": Language(".fs .fsx"),
    "gdscript": Language(".gd", comment="#"),
    "gherkin": Language(".feature", comment="#"),
    "groovy": Language(".groovy .gvy .gy .gsh .gradle"),
    "kotlin": Language(".kt .kts"),
    "lua": Language(".lua", comment="--"),
    "objectivec": Language(".m .mm"),
    "ocaml": Language(".ml", comment="(* *)"),
    "perl": Language(".pl .pm", comment="#"),
    "plsql": Language(".sql .pks .pkb .pls .plb .pck", comment="--"),
    "r": Language(".r", comment="#"),
    "scala": Language(".scala"),
    "solidity": Language(".sol"),
    "st": Language(".st", comment="(* *)"),
    "svelte": Language(".svelte"),
    "swift": Language(".swift"),
    "ttcn": Language(".ttcn .ttcnpp"),
    "twig": Language(".twig", comment="{# #}"),
    "vue": Language(".vue"),
    "zig": Language(".zig"),
}
_ALL = NATIVE | _THROUGH_LIZARD
_BY_SUFFIX = {suffix: name for name, language in _ALL.items() for suffix in language.suffixes.split()}
_SUFFIXES = frozenset(_BY_SUFFIX)

_CPP_HEADER = (
    rb"(?m)^[ \t]*(?:namespace\b[\w: ]*\s*\{|template[ \t]*<|class[ \t]+\w[\w ]*\s*[:{;]"
    rb"|using[ \t]+\w[\w: ]*[=;]|(?:public|private|protected):|#[ \t]*include[ \t]*<[a-z_]+>)"
)
_OBJECTIVE_C_HEADER = rb"(?m)^@(?:interface|protocol)\b"


@functools.cache
def knowledge_of(language: str, job: str) -> Any:
    """The module `job` in the language's folder, or in that of the language which it extends; else None."""
    if language not in NATIVE:
        return None
    name = f"{__name__}.{language}.{job}"
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        if error.name != name:
            raise
        return knowledge_of(NATIVE[language].extends, job)


def comment_marks(language: str) -> tuple[str, str]:
    """What opens a comment, and what closes it."""
    opening, _, closing = _ALL.get(language, Language("")).comment.partition(" ")
    return opening, closing


def family_of(language: str) -> str:
    """Languages of one family can call each other."""
    return (language in NATIVE and NATIVE[language].extends) or language


def is_manifest_of(family: str, path: str) -> bool:
    pattern = NATIVE[family].manifests if family in NATIVE else ""
    return bool(pattern and re.search(f"/(?:{pattern})$", f"/{path}"))


def is_manifest(path: str) -> bool:
    return _manifest_paths().search(f"/{path}") is not None and "node_modules/" not in path


@functools.cache
def _manifest_paths() -> re.Pattern[str]:
    return re.compile("/(?:{})$".format("|".join(filter(None, (each.manifests for each in NATIVE.values())))))


def suffix_of(path: str) -> str:
    """In lower case, with its dot; empty unless it is one of `suffixes()`."""
    suffix = path[path.rfind(".") :].lower()
    return suffix if suffix in _BY_SUFFIX else ""


def language_of(path: str) -> str | None:
    return _BY_SUFFIX.get(suffix_of(path))


def suffixes() -> frozenset[str]:
    return _SUFFIXES


def is_notebook(path: str) -> bool:
    return suffix_of(path) == ".ipynb"


def dialect_of(path: str, language: str, source: bytes) -> tuple[str, str | None]:
    """The language, now that the content is known, and what to ask `walker_for`, if it has a grammar."""
    suffix = suffix_of(path)
    if suffix == ".h" and b"\n@" in b"\n" + source and re.search(_OBJECTIVE_C_HEADER, source):
        return "objectivec", None
    if suffix == ".h" and re.search(_CPP_HEADER, source):
        return "cpp", "cpp"
    if suffix == ".tsx":
        return language, "typescript.tsx"
    return language, language if language in NATIVE else None
