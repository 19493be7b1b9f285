"""Open-PSA files, checked and turned into a fault tree or a study."""
