"""From a scan to a short list of concrete steps."""
