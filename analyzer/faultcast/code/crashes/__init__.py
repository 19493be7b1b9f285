"""Real failures: stack traces in logs, to the functions in which they happened.

A chain of exceptions counts once, at its first cause, but each member of a group counts. Of a dump of all
threads, only the one that failed counts. A crash takes the nearest date above it that has a year, in UTC
unless it has a zone. A message of over 40 lines may part a trace from its type or cause.

Names are matched before lines. Where a name is gone or shared, up to 60 earlier versions of the file,
within 5,000 commits, are searched for the one that fits. A trace that ends in a deleted function is blamed
on no other. A lone frame with only a line is looked up in the version of its date.
"""
