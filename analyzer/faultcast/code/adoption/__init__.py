"""What `faultcast init` writes into a repository."""
