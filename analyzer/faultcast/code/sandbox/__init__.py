"""Running the tests in a copy of the project."""
