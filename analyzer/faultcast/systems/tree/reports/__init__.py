"""A fault tree as text, CSV, a drawing or an Open-PSA file."""
