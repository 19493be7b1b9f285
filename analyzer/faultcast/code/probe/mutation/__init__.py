"""Which mutants to make, from the syntax tree."""
