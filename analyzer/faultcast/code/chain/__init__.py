"""A call graph and its functions' risks to the chain of modules, and the chance of a clean run.

A pass is one call of a function. Recursion is followed 48 calls deep, and beyond about 300 passes the count
grows only by its logarithm. A chain from code has its failure rates scaled to agree at each order, because
an unscaled one is no closer to real runs and lets an added call make a program look safer.

Over time, runs follow each other, and visits last equally long or as traced. A state left at rate r whose
visit fails with chance q fails at the rate r·q/(1 - q). When gamma is fitted to runs with no failure, their
share of failures is taken as 0.5/(runs + 1). Its interval covers sampling error only.
"""
