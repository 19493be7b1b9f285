"""Running commands in a confined copy of the project. `sandbox.py` is the way in."""
