"""A process that runs commands on request, and leaves nothing behind.

It lives in a session of its own. When its input ends, even because Faultcast was killed, it ends all that
they started and removes the scratch folder, which it also makes. Requests and answers are lines of JSON.
"""

import contextlib
import ctypes
import errno
import json
import os
import queue
import shutil
import signal
import stat
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from typing import IO, Any

from faultcast.code.sandbox.confinement.policy import Enforcer, Policy

MOST_READ_BYTES = 256 << 20
_KEPT_BYTES = 1 << 16
_PR_SET_CHILD_SUBREAPER = 36
_MEMORY_SHARE = 0.25
_LOOK_SECONDS = 0.25

_events: queue.SimpleQueue[dict[str, Any] | int | None] = queue.SimpleQueue()
"""A request, the command's exit status, or None for the end."""


def main(scratch: str, mechanism: str) -> None:
    if sys.platform == "linux":
        # A process that leaves its group and loses its parent becomes our child, not init's.
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    signal.signal(signal.SIGTERM, lambda *details: _events.put(None))
    try:
        os.mkdir(scratch, stat.S_IRWXU)
    except OSError as error:
        print(json.dumps({"error": error.strerror}), flush=True)
        return
    try:
        enforcer = _choose_enforcer(mechanism)
        print(json.dumps(enforcer.confinement._asdict()), flush=True)
        _start(_read_requests)
        while isinstance(request := _events.get(), dict):
            print(json.dumps(_run(enforcer, Policy(*request.pop("policy")), **request)), flush=True)
    finally:
        remove(scratch)
        os._exit(0)  # The thread that reads our input may still be waiting.


def _choose_enforcer(mechanism: str) -> Enforcer:
    kinds: dict[str, type[Enforcer]] = {}
    if sys.platform == "linux":
        from faultcast.code.sandbox.confinement.linux import Bubblewrap, Landlock

        kinds = {"landlock": Landlock, "bubblewrap": Bubblewrap}
    elif sys.platform == "darwin":
        from faultcast.code.sandbox.confinement.seatbelt import Seatbelt

        kinds = {"seatbelt": Seatbelt}
    tried = (kind() for name, kind in kinds.items() if mechanism in (name, "auto"))
    return next((enforcer for enforcer in tried if enforcer.confinement.mechanism), Enforcer())


def _read_requests() -> None:
    with contextlib.suppress(ValueError), open(0, "rb", closefd=False) as requests:
        for line in requests:
            _events.put(json.loads(line))
    _events.put(None)


def _run(
    enforcer: Enforcer,
    policy: Policy,
    words: list[str],
    cwd: str,
    env: dict[str, str],
    seconds: float,
    usual: float,
    stdin: str,
    stdout: str | None,
    stderr: str | None,
) -> dict[str, Any]:
    """The streams are files. Output that has none is part of the answer."""
    started, cpu = time.monotonic(), sum(os.times()[2:4])
    if sys.platform == "win32":
        words[0] = shutil.which(words[0]) or words[0]  # npm is npm.cmd.
    wrapper = enforcer.wrapper(policy)
    program = os.path.join(cwd, words[0]) if "/" in words[0] else words[0]
    try:
        if wrapper and not shutil.which(program, path=env.get("PATH")):
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT))
        with open(stdin, "rb") as source:
            process = subprocess.Popen(
                wrapper + words, cwd=cwd, env=env, start_new_session=True,
                preexec_fn=enforcer.preparation(policy),
                stdin=source, stdout=subprocess.PIPE, stderr=subprocess.PIPE if stdout else subprocess.STDOUT,
            )  # fmt: skip
    except (OSError, ValueError) as error:
        return {"error": getattr(error, "strerror", None) or str(error)}
    except subprocess.SubprocessError:
        return {"error": "The system refused to confine it"}
    output = bytearray()
    rest = process.stderr or process.stdout
    readers = [_start(_save, rest, stderr) if stderr else _start(_keep_both_ends, rest, output)]
    readers += [_start(_save, process.stdout, stdout)] if stdout else []
    waiter = _start(_wait, process)
    try:
        status = _watch(started + usual, started + seconds)
        took = time.monotonic() - started
    finally:
        _end(process, waiter)
    if status is None and _events.get() is None:  # Otherwise that was the status of the killed command.
        raise SystemExit
    for reader in readers:
        reader.join(5)
    text = output.decode("latin-1")
    return {"status": status, "seconds": took, "cpu": sum(os.times()[2:4]) - cpu, "output": text}


def _start(work: Callable[..., None], *arguments: object) -> threading.Thread:
    thread = threading.Thread(target=work, args=arguments, daemon=True)
    thread.start()
    return thread


def _watch(usual_end: float, deadline: float) -> int | None:
    """None if the command runs past the deadline, or is late and fills the memory, as a loop may."""
    while (now := time.monotonic()) < deadline and not (now > usual_end + _LOOK_SECONDS and _fills_memory()):
        with contextlib.suppress(queue.Empty):
            event = _events.get(timeout=min(_LOOK_SECONDS, deadline - now))
            if not isinstance(event, int):
                raise SystemExit
            return event
    return None


def _wait(process: subprocess.Popen[bytes]) -> None:
    if sys.platform != "win32":
        while (ended := os.wait())[0] != process.pid:
            pass  # An orphan, which a test may be waiting to see gone.
        process.returncode = os.waitstatus_to_exitcode(ended[1])
    _events.put(process.wait())


def _keep_both_ends(stream: IO[bytes], output: bytearray) -> None:
    with stream:
        while chunk := os.read(stream.fileno(), _KEPT_BYTES):
            output += chunk
            del output[_KEPT_BYTES:-_KEPT_BYTES]


def _save(stream: IO[bytes], file: str) -> None:
    """Past the limit the pipe is closed, which fails the command."""
    with stream, open(file, "wb") as saved:
        while saved.tell() <= MOST_READ_BYTES and (chunk := os.read(stream.fileno(), _KEPT_BYTES)):
            saved.write(chunk)


def _descendants() -> list[Any]:
    import psutil

    return list(psutil.Process().children(recursive=True))


def _fills_memory() -> bool:
    import psutil

    with contextlib.suppress(psutil.Error):
        used = sum(process.memory_info().rss for process in _descendants())
        return bool(used > _MEMORY_SHARE * psutil.virtual_memory().total)
    return False


def _end(process: subprocess.Popen[bytes], waiter: threading.Thread) -> None:
    if process.returncode is None:
        _kill_descendants()
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
    waiter.join()
    if sys.platform != "win32":
        with contextlib.suppress(ChildProcessError):  # Raised once no child is left.
            for _ in range(1000):
                if not os.waitpid(-1, os.WNOHANG)[0]:
                    _kill_descendants()


def _kill_descendants() -> None:
    import psutil

    for process in _descendants():
        with contextlib.suppress(psutil.Error):
            process.kill()


def remove(path: str) -> None:
    """A file, a link or a whole folder. Go makes folders read-only, and Windows removes no read-only file."""
    pending, folders = [path], []
    while pending:
        with contextlib.suppress(OSError):
            mode = os.lstat(place := pending.pop()).st_mode
            if stat.S_ISDIR(mode) or (sys.platform == "win32" and stat.S_ISREG(mode)):
                os.chmod(place, stat.S_IRWXU)
            if stat.S_ISDIR(mode):
                folders.append(place)
                pending += (os.path.join(place, name) for name in os.listdir(place))
            else:
                os.unlink(place)
    for folder in reversed(folders):
        with contextlib.suppress(OSError):
            os.rmdir(folder)
