"""Which faults to seed, from the syntax tree."""
