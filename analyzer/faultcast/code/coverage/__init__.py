"""Which lines the tests run, from the reports that coverage tools write."""
