"""TypeScript with JSX, which has a grammar of its own."""

import tree_sitter_typescript

from faultcast.code.source.languages import javascript, typescript

SYNTAX = typescript.SYNTAX._replace(
    grammar=tree_sitter_typescript.language_tsx, repairs=(*javascript.JSX_REPAIRS, typescript.NEWER_SYNTAX)
)
