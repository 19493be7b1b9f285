"""TypeScript, for mutants, refactoring and the early estimate."""

from faultcast.code.source.languages.javascript import tables as javascript

MUTATION = javascript.MUTATION._replace(containers="class_body module program")
REFACTORING = javascript.REFACTORING
ESTIMATE = javascript.ESTIMATE._replace(
    imports=f"{javascript.ESTIMATE.imports} import_require_clause",
    declarations="variable_declarator public_field_definition",
)
