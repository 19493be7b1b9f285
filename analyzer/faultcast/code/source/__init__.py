"""Bytes to functions, metrics and call sites."""
