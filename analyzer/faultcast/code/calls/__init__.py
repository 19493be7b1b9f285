"""Call sites to the call graph, and where its runs start.

Followed are imports and re-exports, methods and overloads, functions used as values, and calls that are not
written, such as Python's properties, visitors and pluggy's hooks. A variable holds at most 16 values, which
bounds the work. A run also runs the top-level code of what it imports, once.

A site's weight lies between 0.01 and 9, and is shared among the functions that it may run. A function
handed to another library counts as called with half the weight; a framework's method or a table's entry,
with a tenth. A project is a library if it has no script, or if its scripts leave most of its public
functions unreached: at least 20 with a manifest, or 100 without.
"""
