"""Labels, backtests and model training on real repositories.

A backtest dates a commit by when it reached the first-parent line, in UTC. Each simple rule gets the better
of two orders, by score or by score per line, and ties count as if shuffled. Intervals come from 400
resamples of whole files, because one fix often changes several functions of a file.

Adapting cuts the history into up to five periods of two years. The new model is recommended if the last has
20 fixed functions, the 95% interval of the gain in AUC lies above zero, and the top 10% is no worse. The
file learns from that period too, so a backtest of it there is not conclusive.
"""
