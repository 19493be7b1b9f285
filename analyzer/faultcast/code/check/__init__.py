"""`check`: a change against its base, to findings and a verdict."""
