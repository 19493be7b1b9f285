"""GitHub and GitLab clients.

The comment starts with `<!-- faultcast-report -->`. A later run edits the comment that has this mark and
the token's own author, so nothing is posted twice. A change with no product code gets no new comment.

A request is tried 4 times, with 90 s of waiting and 180 s in all, and 20,000 existing comments are
searched. The token is never printed, nor sent on in a redirect. Certificates are checked against the
system's store, SSL_CERT_FILE, and the runner's CI_SERVER_TLS_CA_FILE or NODE_EXTRA_CA_CERTS.
"""
