"""Bytes to functions, metrics and call sites."""

PARSER_SETUP = "faultcast.code.source.worker"
"""For `workers.processes.warming_up`."""
