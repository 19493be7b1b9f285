"""TypeScript with JSX, which has a grammar of its own."""

import tree_sitter_typescript

from faultcast.code.source.languages.javascript import syntax as javascript
from faultcast.code.source.languages.typescript import syntax as typescript

SYNTAX = typescript.SYNTAX._replace(
    grammar=tree_sitter_typescript.language_tsx, repairs=(*javascript.JSX_REPAIRS, typescript.NEWER_SYNTAX)
)
