"""Mutation testing: making mutants of risky lines, and seeing which of them the tests miss.

Each line gets the first kind of mutant that fits. If two runs disagree, a third decides. A test that fails
unless an earlier one has run can seem to kill a mutant. More copies run side by side when cores are free,
unless the tests fail that way. Outcomes are remembered while the files, the command and the environment
stay the same, except flaky ones and first timeouts.
"""
