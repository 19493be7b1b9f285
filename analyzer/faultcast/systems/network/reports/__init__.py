"""A solved network as text, a table or a picture."""

from faultcast.systems.network.reports.picture import network_picture
from faultcast.systems.network.reports.tables import network_csv
from faultcast.systems.network.reports.text import network_text

__all__ = ["network_csv", "network_picture", "network_text"]
