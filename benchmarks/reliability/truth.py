"""A pytest plugin for `orders.py`: counts each test's calls, and shares no code with Faultcast's recorder."""

import inspect
import json
import os
import sys
from collections import Counter
from collections.abc import Iterator
from types import FrameType

import pytest

FILES: dict[str, str] = json.loads(os.environ["ORDER_STUDY_FILES"])
_RESUMED = inspect.CO_GENERATOR | inspect.CO_COROUTINE | inspect.CO_ASYNC_GENERATOR


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_protocol() -> Iterator[None]:
    calls: Counter[str] = Counter()

    def count(frame: FrameType, event: str, _: object) -> None:
        code = frame.f_code
        if event == "call" and (path := FILES.get(code.co_filename)) and not code.co_flags & _RESUMED:
            calls[f"{path}::{code.co_qualname.replace('.<locals>', '')}"] += 1

    sys.setprofile(count)
    yield
    sys.setprofile(None)
    with open(os.environ["ORDER_STUDY_OUTPUT"], "a", encoding="utf-8") as stream:
        stream.write(json.dumps(calls) + "\n")
