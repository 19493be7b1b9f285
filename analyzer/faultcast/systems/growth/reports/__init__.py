"""Reliability from test results, as text, a table or a plot."""

from faultcast.systems.growth.reports.plot import growth_plot
from faultcast.systems.growth.reports.tables import growth_csv
from faultcast.systems.growth.reports.text import growth_text

__all__ = ["growth_csv", "growth_plot", "growth_text"]
