"""JavaScript, for mutants, refactoring and the early estimate."""

from tree_sitter import Node

from faultcast.code.source.syntax import field_text
from faultcast.code.source.tables import EstimateKinds, Mutation, Refactoring, required


def _imported(node: Node) -> list[str]:
    if node.type == "call_expression":
        return [required(node, node.child_by_field_name("function"), "require import")]
    return [field_text(node, "source").strip("'\"`")]


MUTATION = Mutation(
    constants="number true false",
    containers="class_body program",
    carriers="expression_statement await_expression",
    compile_error=rb"error TS\d{4,5}:|TSError|Transform failed with"
    rb"|(?m:^SyntaxError: .*\n\s+at .*(?:compile|wrapSafe))",
    canary=b'throw new Error("Faultcast broke this file on purpose");\n',
)
REFACTORING = Refactoring(
    unmovable="function_declaration labeled_statement super yield_expression",
    cases="switch_case switch_default",
    clauses="empty_statement",
    names="identifier shorthand_property_identifier shorthand_property_identifier_pattern",
    declarations="variable_declarator.name for_in_statement.left catch_clause.parameter",
    updates="update_expression",
    variables="var",
)
ESTIMATE = EstimateKinds(
    unary="unary_expression update_expression",
    imports="import_statement export_statement call_expression",
    imported=_imported,
    own_modules=lambda layout: lambda module: module.startswith(("/", "@/", "~", "#")),
    declarations="variable_declarator field_definition",
)
