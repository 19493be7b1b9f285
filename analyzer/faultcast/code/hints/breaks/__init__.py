"""The hint `broken-call`."""
