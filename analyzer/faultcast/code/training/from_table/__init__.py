"""Training on a labelled table of metrics, such as the PROMISE data or a team's own spreadsheet."""
