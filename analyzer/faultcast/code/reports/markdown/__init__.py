"""Reports in Markdown, as GitHub and GitLab render it."""
