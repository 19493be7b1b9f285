"""Networks of unreliable links: from a file or a document to a result."""

from faultcast.systems.network.reading.files import parse_network, read_network
from faultcast.systems.network.solve import METHODS, solve_network

__all__ = ["METHODS", "parse_network", "read_network", "solve_network"]
