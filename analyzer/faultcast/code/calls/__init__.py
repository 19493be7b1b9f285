"""Call sites to the call graph, and where its runs start."""
