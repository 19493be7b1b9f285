"""Reports of how well models rank: backtests and training runs."""
