"""Java, for mutants, refactoring and the early estimate."""

import posixpath
import re
from collections.abc import Callable

from faultcast.code.source.tables import (
    EstimateKinds,
    Layout,
    Mutation,
    Refactoring,
    dotted_names,
    endings,
)


def _own_modules(layout: Layout) -> Callable[[str], bool]:
    folders = {posixpath.dirname(path) for path in layout.paths if path.endswith(".java")}
    packages = layout.namespaces | {end.replace("/", ".") for folder in folders for end in endings(folder)}
    return lambda module: re.split(r"\.[A-Z]", module)[0] in packages


MUTATION = Mutation(
    constants="decimal_integer_literal true false",
    containers="class_body program switch_block_statement_group",
    compile_error=rb"\.java:\d+: error: |COMPILATION ERROR|Compilation failed",
)
REFACTORING = Refactoring(
    unmovable="explicit_constructor_invocation labeled_statement super yield_statement",
    cases="switch_block_statement_group",
    members="field_access.field method_invocation.name scoped_identifier.name",
    declarations="variable_declarator.name enhanced_for_statement.name catch_formal_parameter.name "
    "resource.name instanceof_expression.name",
    updates="update_expression",
    most_results=1,
)
ESTIMATE = EstimateKinds(
    unary="unary_expression update_expression",
    imports="import_declaration",
    imported=lambda node: dotted_names(node)[-1:],
    own_modules=_own_modules,
    namespaces="package_declaration",
    declarations="variable_declarator",
    declaration_lists="field_declaration",
)
