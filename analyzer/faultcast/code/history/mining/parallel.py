"""Mining a long history in shares, each by a worker process with a git of its own.

A step's edits depend on that step alone. Only the replay has to go in order.
"""

from collections.abc import Callable, Generator, Sequence
from itertools import accumulate, pairwise

import msgspec

from faultcast.code.history.git.groups import FileGroup, Group
from faultcast.code.history.git.repository import Repository
from faultcast.code.history.mining.commits import MainLineStep
from faultcast.code.history.mining.miner import Mined, mine
from faultcast.collector import collector_paused
from faultcast.workers.pool import Lost, Pool, Task

LEAST_COMMITS = 1500
"""In a share: its git's cache of blobs starts cold."""
_SHARES_A_WORKER = 4
_DECODER: msgspec.msgpack.Decoder[Mined] = msgspec.msgpack.Decoder(Mined)


def mine_in_shares(
    repository: Repository,
    steps: Sequence[MainLineStep],
    followed: FileGroup,
    jobs: int,
    on_wait: Callable[[], None],
) -> Generator[Mined]:
    """What `mine` gives. Closing the iterator ends the workers."""
    workers = max(jobs // 2, 2)  # A worker and its git use up to two cores.
    shares = [steps[start:end] for start, end in pairwise(_bounds(steps, workers))]
    if len(shares) == 1:
        yield from mine(repository, steps, followed)
        return
    tasks = (Task(share, (repository, share, followed.group)) for share in shares)
    with Pool(workers) as pool:
        for share, answer in pool.run(mine_share, tasks, ordered=True, on_wait=on_wait):
            if isinstance(answer, Lost):
                # Mine a lost share here: if it fails again, the error reaches the user.
                yield from mine(repository, share, followed)
            else:
                yield from (_DECODER.decode(item) if isinstance(item, bytes) else item for item in answer)


def _bounds(steps: Sequence[MainLineStep], workers: int) -> list[int]:
    bounds, numbers = [0], list(accumulate((len(step.merged) + 1 for step in steps), initial=0))
    size = max(LEAST_COMMITS, numbers[-1] // (workers * _SHARES_A_WORKER))
    for position, number in enumerate(numbers):
        if number - numbers[bounds[-1]] >= size and numbers[-1] - number >= size // 2:
            bounds.append(position)
    return [*bounds, len(steps)]


@collector_paused()
def mine_share(repository: Repository, steps: Sequence[MainLineStep], group: Group) -> list[bytes | Mined]:
    return [_packed(mined) for mined in mine(repository, steps, FileGroup(group))]


def _packed(mined: Mined) -> bytes | Mined:
    """Bytes travel many times faster than pickled objects."""
    try:
        return msgspec.msgpack.encode(mined)
    except UnicodeError:
        return mined
