"""The hint `removed-guard`."""
