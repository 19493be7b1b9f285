"""The process pool. One thread here talks to each worker.

A `ProcessPoolExecutor` fails every task in flight when one worker dies, cannot say whose fault it was,
and cannot end a task that hangs.
"""

import queue
from collections.abc import Callable, Generator, Iterable
from typing import Any, Self, TypeVar

from faultcast.workers.keeper import TICK_SECONDS, Keeper
from faultcast.workers.processes import usable_cores
from faultcast.workers.tasks import Batch, Finished, Lost, Task, grouped

__all__ = ["Lost", "Pool", "Task"]

T = TypeVar("T")


class Pool:
    """Workers start when there is work for them, and stay warm until `close`. For one thread at a time."""

    def __init__(self, size: int | None = None, setup: str = "") -> None:
        """By default one worker a core. `setup` names a module whose `prepare` each calls first."""
        self._size, self._setup = size or usable_cores(), setup
        self._crew: list[Keeper] = []
        self._waiting: queue.SimpleQueue[Batch | None] = queue.SimpleQueue()
        self._finished: queue.SimpleQueue[Finished | Exception] = queue.SimpleQueue()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def run(
        self,
        function: Callable[..., T],
        tasks: Iterable[Task],
        *,
        ordered: bool = False,
        on_wait: Callable[[], None] = lambda: None,
    ) -> Generator[tuple[Any, T | Lost]]:
        """Each task's key and `function(*task.arguments)`: as they come, or `ordered` as given.

        Workers find `function` by its module and name. What it raises is raised here, as is what `on_wait`
        raises, which is called five times a second. `tasks` is drawn in this thread, a little ahead of the
        work. An error, or closing the iterator early, ends the workers at once.
        """
        batches = (Batch(number, function, group) for number, group in enumerate(grouped(tasks)))
        held: dict[int, list[tuple[Any, Any]]] = {}
        begun = done = 0
        try:
            while True:
                while begun - done <= 2 * self._size and (batch := next(batches, None)):
                    begun += 1
                    self._hand_out(batch, begun - done)
                if begun == done:
                    return
                number, results = self._next_finished(on_wait)
                held[number if ordered else done] = results
                while done in held:
                    yield from held.pop(done)
                    done += 1
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        crew, self._crew = self._crew, []
        for keeper in crew:
            keeper.dismiss()
            self._waiting.put(None)
        for keeper in crew:
            if keeper.is_alive():
                keeper.join()
        self._waiting, self._finished = queue.SimpleQueue(), queue.SimpleQueue()

    def _hand_out(self, batch: Batch, under_way: int) -> None:
        self._waiting.put(batch)
        if len(self._crew) < min(self._size, under_way):
            self._crew.append(Keeper(self._setup, self._waiting, self._finished))
            self._crew[-1].start()

    def _next_finished(self, on_wait: Callable[[], None]) -> Finished:
        while True:
            on_wait()
            for keeper in self._crew:
                keeper.watch()
            try:
                finished = self._finished.get(timeout=TICK_SECONDS)
            except queue.Empty:
                continue
            if isinstance(finished, Exception):
                raise finished
            return finished
