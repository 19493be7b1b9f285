"""A table or document of test results, checked and turned into a record of failures."""
