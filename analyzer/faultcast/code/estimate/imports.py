"""The modules that a file imports. One whose spelling shows it to be the project's own starts with a dot."""

import re

from tree_sitter import Node

from faultcast.code.source.syntax import field_text, text_of

_PHP_INCLUDES = {
    "require_expression",
    "require_once_expression",
    "include_expression",
    "include_once_expression",
}
KINDS = frozenset(
    {
        *(
            "import_statement",
            "import_from_statement",
            "import_declaration",
            "import_spec",
            "export_statement",
        ),
        *("import_require_clause", "preproc_include", "using_directive", "namespace_use_declaration"),
        *("use_declaration", "extern_crate_declaration", "mod_item", "call", "call_expression"),
        *_PHP_INCLUDES,
    }
)
NAMESPACES = frozenset(
    {
        "package_declaration",
        "namespace_declaration",
        "file_scoped_namespace_declaration",
        "namespace_definition",
    }
)


def declared(namespace: Node) -> str:
    named = (child for child in namespace.named_children if child.type.endswith(("name", "identifier")))
    return _dotted(text_of(next(named, None)))


def imported(node: Node, kind: str, language: str) -> list[str]:
    if kind in ("call", "call_expression"):
        found = [_required(node, language)]
    elif language == "python":
        found = _python(node)
    elif language == "rust":
        found = _rust(node, kind)
    elif kind == "preproc_include":
        path = field_text(node, "path")
        found = [path.strip("<> ") if path.startswith("<") else "./" + path.strip('"')]
    elif kind in _PHP_INCLUDES:
        found = ["./" + text_of(node.named_children[-1]).strip("()'\"")] if node.named_child_count else []
    elif language == "php":
        found = _php(node)
    elif language in ("java", "csharp"):
        names = [child for child in node.named_children if child.type.endswith(("name", "identifier"))]
        found = [_dotted(text_of(name)) for name in names[-1:]]
    else:
        found = [(field_text(node, "source") or field_text(node, "path")).strip("'\"`")]
    return list(filter(None, found))


def _dotted(name: str) -> str:
    return "".join(name.split()).replace("\\", ".").lstrip(".")


def _required(call: Node, language: str) -> str:
    if language not in ("ruby", "javascript", "typescript"):
        return ""
    callee = call.child_by_field_name("method" if language == "ruby" else "function")
    is_short = callee is not None and callee.end_byte - callee.start_byte < 20
    name, arguments = text_of(callee) if is_short else "", call.child_by_field_name("arguments")
    if name not in ("require", "require_relative", "autoload", "import") or arguments is None:
        return ""
    path = next(
        (text_of(child).strip("'\"") for child in arguments.named_children if child.type == "string"), ""
    )
    return f"./{path}" if path and (name == "require_relative" or "__dir__" in path) else path


def _python(node: Node) -> list[str]:
    names = [field_text(name, "name") or text_of(name) for name in node.children_by_field_name("name")]
    module = field_text(node, "module_name")
    return [module] if module.strip(".") else [module + name for name in names]


def _php(node: Node) -> list[str]:
    names = re.sub(r"^use\s+(?:function\s|const\s)?|\s+as\s+\w+|[;}]", "", text_of(node))
    prefix, _, listed = names.rpartition("{")
    return [_dotted(prefix + name) for name in listed.split(",") if name.strip()]


def _rust(node: Node, kind: str) -> list[str]:
    if kind == "mod_item":
        return [] if node.child_by_field_name("body") else ["." + field_text(node, "name")]
    if kind == "extern_crate_declaration":
        return [field_text(node, "name")]
    modules = []
    for path in _rust_paths(node.child_by_field_name("argument")):
        # Modules are in lower case. A function is too, so only the first two names are taken for one.
        names = [name for name in path[:2] if name[:1].islower()]
        if names and names[0] == path[0]:
            is_own = names[0] in ("crate", "self", "super")
            modules.append("." + names[-1] if is_own else "::".join(names).removesuffix("::self"))
    return modules


def _rust_paths(argument: Node | None) -> list[list[str]]:
    """`a::{b, c::d}` is a::b and a::c::d."""
    paths: list[list[str]] = []
    waiting = [("", argument)] if argument else []
    while waiting:
        prefix, node = waiting.pop()
        if node.type == "use_list":
            waiting += [(prefix, child) for child in node.named_children if not child.is_extra]
        elif inner := node.child_by_field_name("list"):
            waiting.append((f"{prefix}{field_text(node, 'path')}::", inner))
        else:
            paths.append(re.findall(r"\w+", prefix + text_of(node).partition(" as ")[0]))
    return paths
