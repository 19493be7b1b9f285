"""The code wing: from a repository to risks, checks and a program's reliability."""
