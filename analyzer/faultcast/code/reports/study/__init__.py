"""Reports on labelled tables: a study, and the training of a model."""
