"""Concrete steps that make a function simpler: lines to extract, and nesting to flatten.

Lines are offered if they belong together, no jump would lose its target, and no nested function would stop
seeing a variable. At most six names go in and two come out, or one in Java, C, C++ and C#.
"""
