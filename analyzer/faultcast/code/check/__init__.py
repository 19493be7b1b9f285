"""`check`: a change against its base, to findings and a verdict.

An extracted function is compared with the one that it was cut from, and takes the history of its own lines;
a copy is new. If a file's earlier version cannot be read, its functions only raise warnings. Product code
that a change marks or moves out of sight, or both edits and excludes, counts as unread.

The baseline is JSON Lines: `{"faultcast_baseline": 1}`, then a line with `path`, `function`, `complexity`
and `tokens` for each function. Git merges it by union, so order, repeats and conflict markers do not
matter. For `max-complexity` it allows no further edit.
"""
