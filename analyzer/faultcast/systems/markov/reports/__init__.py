"""A solved Markov model as text, CSV, a plot or a graph for other tools."""

from faultcast.systems.markov.reports.curves import curve_times, curves_plot
from faultcast.systems.markov.reports.tables import markov_csv
from faultcast.systems.markov.reports.text import markov_text

__all__ = ["curve_times", "curves_plot", "markov_csv", "markov_text"]
