"""A project to a finished scan: source, history, risk and reliability put together."""
