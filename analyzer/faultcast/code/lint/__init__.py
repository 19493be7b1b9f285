"""The warnings of a team's own linters: reading their reports, and telling the new from the old."""
