"""Which lines the tests run, from the reports that coverage tools write.

A line is covered if any report covers it. A scan spreads a function's risk evenly over its measured lines.
In a check, an edit to a later line of a statement counts once, as the statement.

If a path fits two sub-projects, the one that holds the report wins; failing that, the file is left out with
a note. A report that is missing, cut short or matches nothing is an error if an option names it, and a note
if the settings do. Where the clock cannot tell whether it is stale, as for a downloaded report, a note says
so. A coverage.py data file is read under that tool's settings, without its plugins.
"""
