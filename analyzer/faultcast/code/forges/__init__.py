"""GitHub and GitLab clients."""
