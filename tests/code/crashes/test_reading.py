"""The readers, on what real programs printed as they crashed (see record.sh)."""

import gzip
import json
import tracemalloc
from datetime import UTC, datetime
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from faultcast.code.crashes import excerpts, logs, times
from faultcast.code.crashes.excerpts import Excerpt
from faultcast.code.crashes.logs import CrashLog
from faultcast.errors import FaultcastError

RECORDED = Path(__file__).with_name("recorded")
TEXTS = {path.stem: path.read_text() for path in sorted(RECORDED.glob("*.log"))}
PLAIN = {name: text for name, text in TEXTS.items() if not text.startswith("{")}
ALL = "starting\n".join(PLAIN.values())
NOON = datetime(2025, 3, 31, 12, tzinfo=UTC).timestamp()


@pytest.fixture
def read(tmp_path):
    def dated_crashes(content):
        (tmp_path / "app.log").write_bytes(content if isinstance(content, bytes) else content.encode())
        return list(CrashLog(tmp_path / "app.log").crashes())

    return dated_crashes


def crashes_in(text):
    excerpt = Excerpt()
    found = [dated for line in text.split("\n") for dated in excerpt.add(line)]
    return [crash for crash, _ in (*found, *excerpt.finish())]


EACH = [crash for text in PLAIN.values() for crash in crashes_in(text)]


def test_no_message_gets_past_a_reader():
    for name, text in TEXTS.items():
        crashes = crashes_in(text)
        assert crashes, name
        assert not any(word in repr(crashes) for word in ("SECRET", "alice", "Smith", "4111")), name


def test_traces_of_every_language_in_one_log_are_told_apart(read):
    assert [crash for crash, _ in read(ALL)] == EACH


@pytest.mark.parametrize("name", PLAIN)
def test_a_trace_that_is_repeated_with_nothing_between_counts_each_time(name):
    assert crashes_in(PLAIN[name] * 3) == crashes_in(PLAIN[name]) * 3


def by_line(wrap):
    return lambda text: "".join(f"{wrap(line)}\n" for line in text.splitlines())


STAMP = "2025-03-31T12:00:00.000Z"
CONTAINERS = {
    "docker logs -t": by_line(lambda line: f"{STAMP} {line}"),
    "compose": by_line(lambda line: f"\x1b[36mweb-1  |\x1b[0m {STAMP} {line}"),
    "kubernetes": by_line(lambda line: f"2025-03-31T14:00:00+02:00 stderr F {line}"),
    "journal": by_line(lambda line: f"2025-03-31T12:00:00+0000 host shop[41]: {line}"),
    "a logger's own": by_line(lambda line: f"2025-03-31 12:00:00,000 ERROR [worker] {line}"),
    "json-file": by_line(lambda line: json.dumps({"log": line + "\n", "stream": "stderr", "time": STAMP})),
    "journal as JSON": by_line(
        lambda line: json.dumps({"MESSAGE": line, "__REALTIME_TIMESTAMP": "1743422400000000"})
    ),
    "JSON lines": lambda text: json.dumps({"ts": NOON, "message": text, "error": {"stack": text}}) + "\n",
    "a list of lines": lambda text: json.dumps({"time": STAMP, "trace": text.splitlines()}) + "\n",
    "indented JSON": lambda text: (
        json.dumps({"events": [{"timestamp": 1743422400000, "message": text}]}, indent=2) + "\n"
    ),
}


@pytest.mark.parametrize("container", CONTAINERS)
def test_what_is_wrapped_around_a_trace_changes_nothing_and_gives_its_time(read, container):
    for name, text in PLAIN.items():
        assert read(CONTAINERS[container](text)) == [(crash, NOON) for crash in crashes_in(text)], name


@pytest.mark.parametrize("name", ["python-chained", "java-chained", "node-plain", "go-plain", "php-plain"])
def test_a_trace_that_is_escaped_into_one_line(read, name):
    logfmt = f"time={STAMP} level=error stack={json.dumps(PLAIN[name])} user=alice\n"
    syslog = f"{STAMP} host shop[41]: " + PLAIN[name].replace("\n", "#012").replace("\t", "#011")
    for text in (logfmt, syslog):
        assert [(crash.frames, moment) for crash, moment in read(text)] == [
            (crashes_in(PLAIN[name])[0].frames, NOON)
        ]


def test_the_lines_of_two_services_may_be_mixed(read):
    web, worker = (PLAIN[name].splitlines() for name in ("python-chained", "java-chained"))
    pairs = zip(web + [""] * len(worker), worker, strict=False)
    found = read("".join(f"web-1     | {one}\nworker-1  | {other}\n" for one, other in pairs))
    assert [crash.type for crash, _ in found] == ["KeyError", "java.lang.NumberFormatException"]


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.encode("utf-16-le"),
        lambda text: "café\n".encode("latin-1") + text.rstrip().encode(),
        lambda text: text.replace(" ", "\xa0").replace("starting", "start\0ing", 1).encode(),
        lambda text: gzip.compress(text.encode()),
        lambda text: b"\0" * 5000 + b"\n" + text.encode(),
    ],
)
def test_a_log_as_people_save_it(read, saved):
    assert [crash for crash, _ in read(saved(ALL))] == EACH


@pytest.mark.parametrize(("chunk", "batch"), [(97, 5000), (1500, 50), (2**19, 131)])
def test_it_does_not_matter_where_a_log_is_cut_into_pieces(read, monkeypatch, chunk, batch):
    monkeypatch.setattr(logs, "_CHUNK", chunk)
    monkeypatch.setattr(excerpts, "_BATCH_LINES", batch)
    text = "".join(
        "all is well\n" * (1 + number * 37 % 130) + text for number, text in enumerate(PLAIN.values())
    )
    assert [crash for crash, _ in read(text)] == EACH


def test_a_search_that_resumes_after_a_panic_still_knows_the_other_goroutines(monkeypatch):
    monkeypatch.setattr(excerpts, "_BATCH_LINES", 97)
    assert len(crashes_in(PLAIN["go-plain"] * 120)) == 120


def test_sentrys_events_as_a_list_and_as_its_api_returns_them(read):
    events = [json.loads(line) for line in TEXTS["python-sentry"].splitlines()]
    sent = read(TEXTS["python-sentry"])
    assert [crash.type for crash, _ in sent] == [
        "KeyError",
        "ZeroDivisionError",
        "ZeroDivisionError",
        "KeyError",
    ]
    returned = [
        {
            "platform": "python",
            "dateCreated": e["timestamp"],
            "entries": [{"type": "exception", "data": e["exception"]}],
        }
        for e in events
    ]
    api = json.dumps({"data": returned}).replace("abs_path", "absPath").replace("lineno", "lineNo")
    assert read(json.dumps(events)) == read(json.dumps(events, indent=2)) == read(api) == sent
    assert read(f"```json\n{json.dumps(events, indent=2)}\n```\n") == sent


@pytest.mark.parametrize(
    "line",
    [
        "2025-03-31 12:00:00,000 ERROR failed",
        "ERROR:root:2025-03-31T13:00:00+01:00",
        "E, [2025-03-31T12:00:00.000000 #7] ERROR -- : x",
        "2025/03/31 12:00:00 http: panic",
        "[31-Mar-2025 12:00:00 UTC] PHP Fatal error",
        "Mar 31, 2025 12:00:00 PM com.example.Main",
        "[Mon Mar 31 12:00:00.000 2025] [php:error]",
    ],
)
def test_the_dates_of_loggers(line):
    assert times.time_of(line) == NOON


def test_a_date_in_a_message_or_without_a_year_is_no_time():
    for line in (
        "ValueError: born 2001-02-03 04:05:06",
        "Mar 31 12:00:00 host x[1]: y",
        "2025-13-45 12:00:00",
    ):
        assert times.time_of(line) is None


@given(st.lists(st.sampled_from(ALL.splitlines()) | st.text(max_size=20), max_size=40))
@settings(max_examples=150)
def test_lines_in_any_order_are_read_without_an_error_or_a_leak(lines):
    assert "SECRET" not in repr(crashes_in("\n".join(lines)))


keys = st.sampled_from(
    ["exception", "values", "stacktrace", "frames", "lineno", "mechanism", "entries", "log"]
)


@given(
    st.recursive(
        st.none() | st.integers() | st.text(max_size=5), lambda c: st.lists(c) | st.dictionaries(keys, c)
    )
)
def test_json_of_any_shape_is_read_without_an_error(value):
    assert all(crash.type == "unknown" for crash, _ in Excerpt().add_record(value))


def test_memory_does_not_grow_with_the_log(tmp_path, monkeypatch):
    monkeypatch.setattr(logs, "_CHUNK", 2**14)
    (tmp_path / "app.log").write_text(
        ("GET /cart 200 in a moment, and all is well\n" * 5000 + PLAIN["go-plain"]) * 40
    )
    tracemalloc.start()
    count = sum(1 for _ in CrashLog(tmp_path / "app.log").crashes())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (count, peak < (tmp_path / "app.log").stat().st_size / 20) == (40, True)


def test_what_is_past_a_limit_is_left_out_with_a_notice(tmp_path, monkeypatch):
    monkeypatch.setattr(logs, "MAX_LINE", 2**20)
    monkeypatch.setattr(excerpts, "MAX_TRACE_LINES", 300)
    monkeypatch.setattr(excerpts, "_BATCH_LINES", 200)
    deep = "java.lang.StackOverflowError\n" + "\tat a.B.c(B.java:1)\n" * 1000
    (tmp_path / "app.log").write_text(f"{'x' * 2**21}\n{deep}{PLAIN['go-plain']}")
    log = CrashLog(tmp_path / "app.log")
    assert [crash for crash, _ in log.crashes()] == crashes_in(PLAIN["go-plain"])
    assert ["lines of over 1 MB" in log.notices[0], "traces of over" in log.notices[1]] == [True, True]


def test_files_that_are_no_logs(read, tmp_path):
    for content, problem in (
        (b"\x7fELF\0\0\1\2text", "not text"),
        (gzip.compress(ALL.encode())[:900], "cut short"),
    ):
        with pytest.raises(FaultcastError, match=problem):
            read(content)
    (tmp_path / "events.json").write_text(
        json.dumps(json.loads(TEXTS["python-sentry"].split("\n")[0]), indent=2)[:-50]
    )
    log = CrashLog(tmp_path / "events.json")
    assert not list(log.crashes())
    assert "damaged, cut short" in log.notices[0]
    assert "no stack trace" in log.notices[1]
