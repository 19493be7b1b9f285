"""How risk and fixes went over time.

Each point is a commit, scored with what was known then. So that points compare, all take today's
calibration; only the forecast keeps its own day's. A mover's cause is `code` if the code alone explains
half of its move. A clean-up is a function whose complexity was 10 or more, fell by 30% between two points,
and has not regained half of that.
"""
