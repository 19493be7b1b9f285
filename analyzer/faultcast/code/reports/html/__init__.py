"""Reports as one HTML file that works offline."""

from faultcast.code.reports.html.check import check_to_html
from faultcast.code.reports.html.fleet import fleet_to_html
from faultcast.code.reports.html.page import content_security_policy
from faultcast.code.reports.html.scan import scan_to_html

__all__ = ["check_to_html", "content_security_policy", "fleet_to_html", "scan_to_html"]
