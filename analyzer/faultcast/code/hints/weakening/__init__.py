"""The hint `weakened-test`."""
