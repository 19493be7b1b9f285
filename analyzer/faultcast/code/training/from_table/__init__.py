"""Training on a labelled table of metrics, such as the PROMISE data or a team's own spreadsheet.

Figures come from five-fold cross-validation, with equal rows or one group kept in a fold, and nothing
oversampled. A row counts as defective above the table's share of such rows. The written model is fitted to
all rows, and flags the top one in twenty. A folder's tables are pooled on the columns that they share.

The model file holds none of the table's text, but an ensemble's RBF centres summarise the rows' metrics.
Its header has `format`, `version`, `kind`, `name`, `means` (what the probability is the chance of),
`features`, `threshold` and `about`.
"""
