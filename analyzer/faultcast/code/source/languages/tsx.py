"""TypeScript with JSX, which has a grammar of its own."""

import tree_sitter_typescript

from faultcast.code.source.languages import typescript

SYNTAX = typescript.SYNTAX._replace(grammar=tree_sitter_typescript.language_tsx)
