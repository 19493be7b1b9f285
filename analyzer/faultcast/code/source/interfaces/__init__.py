"""What a file offers to other code, and where it uses what others offer. Each language has `interface.py`.

The call graph guesses where it must, and needs a whole project. This knows only what the source spells out,
and reads one file at a time.
"""
