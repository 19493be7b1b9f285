"""C#, for mutants, refactoring and the early estimate."""

from faultcast.code.source.tables import EstimateKinds, Layout, Mutation, Refactoring, dotted_names

MUTATION = Mutation(
    constants="integer_literal boolean_literal",
    containers="declaration_list switch_section",
    carriers="expression_statement await_expression",
    compile_error=rb": error CS\d{4}",
    never=b"false && (%s)",
)
REFACTORING = Refactoring(
    unmovable="goto_statement labeled_statement local_function_statement yield_statement",
    cases="switch_section",
    clauses="empty_statement",
    names="identifier implicit_parameter",
    members="member_access_expression.name member_binding_expression.name argument.name",
    declarations="variable_declarator.name catch_declaration.name declaration_expression.name "
    "declaration_pattern.name foreach_statement.left",
    conditions_leak=True,
    most_results=1,
)
ESTIMATE = EstimateKinds(
    unary="unary_expression prefix_unary_expression postfix_unary_expression",
    imports="using_directive",
    imported=lambda node: dotted_names(node)[-1:],
    own_modules=Layout.by_vendor,
    namespaces="namespace_declaration file_scoped_namespace_declaration",
    declarations="variable_declarator",
    declaration_lists="field_declaration",
    loop_clauses="from_clause",
)
