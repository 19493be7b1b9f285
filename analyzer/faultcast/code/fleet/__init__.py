"""Many repositories at once, on local processes or a Dask cluster.

Each result is saved as it arrives, as a `faultcast-job 1` file with a checksum, so an interrupted run loses
none. A new model or version of Faultcast counts as a change. If a worker dies, its repository is tried
again. A scheduler has 120 s to find a worker. Repositories are ranked by flagged functions, then by
expected fixes. A password in a URL is neither printed nor stored, but it goes to the cluster's workers.
"""
