"""Users' JSON and YAML files, and errors that point into them."""
