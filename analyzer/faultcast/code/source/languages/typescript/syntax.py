"""The grammar of TypeScript."""

import tree_sitter_typescript

from faultcast.code.source.languages.javascript import syntax as javascript
from faultcast.code.source.lines import blanked
from faultcast.code.source.repairs import as_name, near_errors, written

_WORDS = (
    rb"abstract|accessor|any|as|asserts|boolean|in\d*|infer|keyof|never"
    rb"|number|object|satisfies|string|symbol|unique|unknown"
)
NEWER_SYNTAX = near_errors(
    (rb"\bexport (type) \*|\bimport (defer) \*", blanked),
    (rb"[<,]\s*((?:in |out )+)\w+\s*(?:[,>=]|extends\b)", blanked),
    (rb"\bstatic (accessor) \w", blanked),
    (rb"\bfor (?:await )?\(((?:await )?using) \w", written(b"const")),
    (rb"""\btypeof (import\(\s*['"][^'"\n]*['"]\s*\))|(import\(\s*['"][^'"\n]*['"]\s*\))\.[A-Z]""", as_name),
    # Words that are keywords only in some places
    (rb"(?m)(?:^|[,;{[(]|\b(?:let|const|var))\s*(%s)\??:|\b(unique)\b(?! symbol)" % _WORDS, as_name),
    (rb"[\w>\])]\n\s*([ \t])<[^\n]*(?:\n|>\()", written(b";")),  # Call signatures with no semicolons
)

SYNTAX = javascript.SYNTAX._replace(
    grammar=tree_sitter_typescript.language_typescript,
    scopes=f"{javascript.SYNTAX.scopes} abstract_class_declaration internal_module",
    identifiers=f"{javascript.SYNTAX.identifiers} type_identifier",
    literals=f"{javascript.SYNTAX.literals} predefined_type template_literal_type",
    repairs=(NEWER_SYNTAX,),
    fallback="",
    # The grammar stumbles over the odd valid type.
    error_tolerance=0.02,
)
