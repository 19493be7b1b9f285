"""Connects the recorder to the interpreter. The traced process loads this file as `sitecustomize`."""

from __future__ import annotations

import atexit
import opcode
import os
import signal
import sys
import threading

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import CodeType, FrameType
    from typing import Any

if TYPE_CHECKING or __name__ != "sitecustomize":
    from faultcast.code.traces.recorder import COROUTINE, OUTSIDE, Recorder
else:
    from _faultcast_recorder import COROUTINE, OUTSIDE, Recorder


def _profile(recorder: Recorder) -> None:
    """Before Python 3.12. Unlike `sys.settrace`, this leaves room for coverage and debuggers."""
    files = recorder.files
    yields = opcode.opmap["YIELD_VALUE"]
    # Up to Python 3.10, a waiting frame rests just before this instruction.
    yields_from = bytes([opcode.opmap["YIELD_FROM"]]) if "YIELD_FROM" in opcode.opmap else None

    def begin(*_: object) -> None:
        enter, leave = recorder.follow_thread()

        def hook(frame: FrameType, event: str, _: object) -> None:
            if event == "call":
                code = frame.f_code
                file = files[code.co_filename]
                if file is not None:
                    enter(file, code, frame)
                    if file.test_runner == "runtestprotocol" == code.co_name:
                        _resume_at_each_test(recorder, frame.f_globals, begin)
            elif event == "return":
                code = frame.f_code
                file = files[code.co_filename]
                if file is not None and file.module != OUTSIDE:
                    waits = code.co_flags & COROUTINE and (
                        code.co_code[frame.f_lasti] == yields
                        or code.co_code[frame.f_lasti + 2 : frame.f_lasti + 3] == yields_from
                    )
                    leave(code, frame if waits else None)

        sys.setprofile(hook)

    threading.setprofile(begin)
    begin()


def _resume_at_each_test(recorder: Recorder, runner: dict[str, Any], begin: Callable[[], None]) -> None:
    """A profiler or a RecursionError removes the hook. That should cost one test, not all that follow."""
    run_test = runner["runtestprotocol"]
    if hasattr(run_test, "resumes"):
        return

    def resuming(*arguments: object, **options: object) -> object:
        __tracebackhide__ = True
        if sys.getprofile() is None:
            recorder.resumed = True
            begin()
        return run_test(*arguments, **options)

    vars(resuming)["resumes"] = True
    runner["runtestprotocol"] = resuming


def _monitor(recorder: Recorder, monitoring: Any) -> None:
    """From Python 3.12 on, where code outside the project can be switched off for good."""
    files, local, events = recorder.files, recorder.local, monitoring.events

    def entering(ignore: object) -> Callable[..., object]:
        def hook(code: CodeType, *_: object) -> object:
            file = files[code.co_filename]
            if file is None or (file.module == OUTSIDE and file.test_runner != code.co_name):
                return ignore
            enter = (getattr(local, "hooks", None) or recorder.follow_thread())[0]
            return enter(file, code, sys._getframe(1) if code.co_flags & COROUTINE else None)

        return hook

    def leaving(ignore: object, yields: bool = False) -> Callable[..., object]:
        def hook(code: CodeType, _offset: int, _value: object) -> object:
            file = files[code.co_filename]
            if file is None or file.module == OUTSIDE:
                return ignore
            leave = (getattr(local, "hooks", None) or recorder.follow_thread())[1]
            return leave(code, sys._getframe(1) if yields and code.co_flags & COROUTINE else None)

        return hook

    hooks = {
        events.PY_START: entering(monitoring.DISABLE),
        events.PY_RESUME: entering(monitoring.DISABLE),
        events.PY_THROW: entering(None),
        events.PY_RETURN: leaving(monitoring.DISABLE),
        events.PY_YIELD: leaving(monitoring.DISABLE, yields=True),
        events.PY_UNWIND: leaving(None),
    }
    tool = next(tool for tool in (4, 3, 2) if monitoring.get_tool(tool) is None)
    monitoring.use_tool_id(tool, "faultcast")
    for event, hook in hooks.items():
        monitoring.register_callback(tool, event, hook)
    monitoring.set_events(tool, sum(hooks))


def _save_however_it_ends(recorder: Recorder) -> None:
    """Workers of `multiprocessing` skip `atexit`: they leave through `os._exit` or are terminated."""
    exit_now = os._exit

    def save_and_exit(status: int) -> Any:
        try:
            recorder.save()
        finally:
            exit_now(status)

    def save_and_die(number: int, _: object) -> None:
        if recorder.saved:  # The signal came during the last save; the process is ending anyway.
            return
        try:
            recorder.save()
        finally:
            signal.signal(number, signal.SIG_DFL)
            os.kill(os.getpid(), number)

    atexit.register(recorder.save)
    os._exit = save_and_exit
    if signal.getsignal(signal.SIGTERM) == signal.SIG_DFL:
        signal.signal(signal.SIGTERM, save_and_die)
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=recorder.after_fork)


def _start() -> None:
    folder = os.path.dirname(os.path.abspath(__file__))
    sys.path[:] = [entry for entry in sys.path if os.path.abspath(entry) != folder]
    # Let the environment's own sitecustomize run, if it has one.
    this = sys.modules.pop(__name__)
    try:
        __import__(__name__)
    except ImportError:
        sys.modules[__name__] = this
    sys.modules["_faultcast_hooks"] = this
    recorder = Recorder(folder)
    _save_however_it_ends(recorder)
    monitoring = getattr(sys, "monitoring", None)
    if monitoring is None:
        _profile(recorder)
    else:
        _monitor(recorder, monitoring)


if __name__ == "sitecustomize":
    _start()
