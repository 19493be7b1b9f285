"""The systems wing: one folder for each kind of model, with its files, mathematics, result and reports."""
