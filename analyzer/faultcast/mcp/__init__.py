"""The door for coding agents: a Model Context Protocol server with read-only tools."""
