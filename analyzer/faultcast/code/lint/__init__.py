"""The warnings of a team's own linters: reading their reports, and telling the new from the old.

A warning that only moved, or whose file was renamed, is not new. A report in which nothing can be read is
an error, but an empty text file counts as clean, with a note.
"""
