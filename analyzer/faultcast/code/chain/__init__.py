"""A call graph and its functions' risks to the chain of modules, and the chance of a clean run."""
