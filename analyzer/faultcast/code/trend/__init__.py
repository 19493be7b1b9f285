"""How risk and fixes went over time."""
