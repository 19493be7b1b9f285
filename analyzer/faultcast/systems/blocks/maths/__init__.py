"""Reliability block diagrams with repairs, shared crews and standby."""
