"""The kinds of model, by the names that routes and the database use."""

from typing import Literal

Kind = Literal["blocks", "network", "markov", "tree", "growth"]
