"""One module for each name in `faultcast.hint_kinds`. Every check loads them all, so they import late."""
