"""Real runs to counts of transfers between modules.

In a Python trace (format 2), a transfer is a call, return, exception or yield; waiting at `await` is none.
A generator or coroutine counts as one call each time that control enters its module. Threads and tasks have
histories of their own, and greenlets share one. Subprocesses are followed if they keep PYTHONPATH and end
before the command. Each process keeps 200,000 histories, and later ones at order 1.

A span that matches no function takes the mean risk of its file, service or project, or 0.05 with no source.
A profile gives a run one pass for each function seen, shared out by time, so the sampling rate changes
nothing. The times that a run enters the project are taken as geometric with the measured mean. `--order
auto` chooses by BIC.
"""
