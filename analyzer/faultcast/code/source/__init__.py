"""Bytes to functions, metrics and call sites.

These count as functions: closures in JavaScript, TypeScript, Go and PHP; lambdas in Java, C#, C++ and Rust
that stand outside any function; Ruby's routes, tasks, examples and `define_method` outside any; C#
accessors, PHP property hooks and static blocks; and functions inside a Rust macro call that stands for
items. Declarations with no body, and code in decorators or macro definitions, do not.

A module's v(g) is the sum over its functions, plus the decisions outside them. For cognitive complexity, an
`if`, loop, switch, `catch` or conditional expression costs 1 plus its depth, and a lambda adds depth.
`else`, `elif`, a guard, a comprehension clause, a run of one boolean operator, `goto` and a labelled jump
(except in Rust) cost 1. A bracket pair is one Halstead operator.

A file with syntax errors and no usable function is skipped. One whose only line break is CR is one line to
git, so no history attaches to it. Cached results go stale when a file here or a grammar's version changes.
"""

PARSER_SETUP = "faultcast.code.source.worker"
"""For `workers.processes.warming_up`."""
