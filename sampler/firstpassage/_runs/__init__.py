"""The front door: requests, horizons, chunks, threads, clusters and progress."""
