"""Modules that are copied onto the path of the user's Python, which may be as old as 3.8.

They import nothing of Faultcast.
"""
