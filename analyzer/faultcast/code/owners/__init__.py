"""Who owns which files, by CODEOWNERS, and a scan as each team sees it."""
