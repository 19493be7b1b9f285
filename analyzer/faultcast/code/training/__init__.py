"""Labels, backtests and model training on real repositories."""
