"""The availability and reliability of blocks with repairs, shared crews and standby."""
