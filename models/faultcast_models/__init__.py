"""A feature table in, probabilities out. Importing this package loads NumPy alone."""

from faultcast_models.catalogue import builtin_names, load
from faultcast_models.model import ForecastError, Model

__all__ = ["ForecastError", "Model", "builtin_names", "load"]
