"""TypeScript."""

import tree_sitter_typescript

from faultcast.code.source.languages import javascript

SYNTAX = javascript.SYNTAX._replace(
    grammar=tree_sitter_typescript.language_typescript,
    scopes=f"{javascript.SYNTAX.scopes} abstract_class_declaration internal_module",
    identifiers=f"{javascript.SYNTAX.identifiers} type_identifier",
    literals=f"{javascript.SYNTAX.literals} predefined_type template_literal_type",
    # The grammar stumbles over the odd valid type.
    error_tolerance=0.02,
)
