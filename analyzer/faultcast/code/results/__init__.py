"""The typed results that reports read and the API returns."""
