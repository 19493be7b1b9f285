"""The columns that the history models read. Each module covers one source of evidence."""

from faultcast_models.model import Array

Columns = dict[str, Array]
