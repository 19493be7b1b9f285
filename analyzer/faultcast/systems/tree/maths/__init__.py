"""The numbers in a fault tree: expressions, laws of failure, distributions and common causes."""
