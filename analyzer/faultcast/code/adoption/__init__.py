"""What `faultcast init` writes into a repository.

If a file cannot be added to safely, its entry is printed to paste. On GitLab the pipeline and its local
includes are read, so that the job runs when the others do, in a stage that exists. If it might be the only
job, or files are included from elsewhere, it goes in `.post`, which starts no pipeline by itself.
"""
