"""Who owns which files, by CODEOWNERS, and a scan as each team sees it.

GitLab's dialect applies if there is a `.gitlab/CODEOWNERS`, a `.gitlab-ci.yml` or a `[Section]`, and no
`.github/CODEOWNERS`. There the last matching rule of each section counts; on GitHub, the last of all. A
line that the platform cannot read is named in a note.
"""
