"""The systems wing: one folder for each kind of model, with its files, mathematics, result and reports."""

from typing import Literal

Kind = Literal["blocks", "network", "markov", "tree", "growth"]
"""The kinds of model, as commands, routes and the workbench's database name them."""
