"""The states of a Markov chain of any order, and its chance of running without failure."""
