"""Reports in JSON and XML. One of another shape raises KeyError, TypeError or the like."""

import posixpath
import re
from collections.abc import Iterator
from typing import Any
from urllib.parse import unquote

from faultcast.code.lint.warning import LinterFailed, LintWarning


def read_json_report(document: Any) -> Iterator[LintWarning]:
    """A SARIF log, a list of entries, or one entry from a line of its own."""
    for entry in document if isinstance(document, list) else [document]:
        if "runs" in entry:
            yield from _sarif(entry)
        elif "filePath" in entry:
            yield from _eslint(entry)
        elif "description" in entry:
            yield _gitlab(entry)
        elif "reason" in entry:
            yield from _cargo(entry)
        elif "filename" in entry:
            place = entry["location"]
            yield _warning(entry["filename"], place["row"], place["column"], entry["code"], entry["message"])
        elif entry["severity"] != "note":  # mypy's.
            place = entry["file"], entry["line"], entry["column"]
            yield _warning(*place, entry["code"], entry["message"], entry["severity"])


def _warning(path: Any, line: Any, column: Any, rule: Any, message: Any, level: Any = "") -> LintWarning:
    """One that names no line is about its whole file."""
    if not isinstance(path, str) or not isinstance(message, str):
        raise TypeError("a path or a message is not text")
    is_error = level in ("error", 2, "major", "critical", "blocker")
    return LintWarning(path, max(int(line or 1), 1), int(column or 0), str(rule or ""), message, is_error)


def _eslint(file: Any) -> Iterator[LintWarning]:
    for found in file["messages"]:
        if found.get("line") or found.get("ruleId") or found.get("fatal"):  # Not "File ignored".
            place = file["filePath"], found.get("line"), found.get("column")
            yield _warning(*place, found.get("ruleId"), found["message"], found.get("severity"))


def _gitlab(issue: Any) -> LintWarning:
    location, rule = issue["location"], issue.get("check_name") or ""
    begin = location.get("positions", {}).get("begin", {})
    line = location.get("lines", {}).get("begin") or begin.get("line")
    message = issue["description"].removeprefix(f"{rule}: ")
    return _warning(location["path"], line, begin.get("column"), rule, message, issue.get("severity"))


def _cargo(entry: Any) -> Iterator[LintWarning]:
    message: Any = entry["message"] if entry["reason"] == "compiler-message" else {"spans": [], "level": ""}
    if "internal compiler error" in message["level"]:
        raise LinterFailed("the compiler crashed")
    for span in [span for span in message["spans"] if span["is_primary"]][:1]:
        while span["expansion"] and posixpath.isabs(span["file_name"]):  # In another crate's macro.
            span = span["expansion"]["span"]
        place = span["file_name"], span["line_start"], span["column_start"]
        yield _warning(*place, (message["code"] or {}).get("code"), message["message"], message["level"])


def _sarif(log: Any) -> Iterator[LintWarning]:
    if not log["runs"]:
        raise LinterFailed("it holds no run")
    for run in log["runs"]:
        _refuse_failed_run(run)
        rules = {rule["id"]: rule for rule in run["tool"]["driver"].get("rules") or ()}
        for result in filter(_is_open, run["results"]):
            name = result.get("ruleId") or result.get("rule", {}).get("id")
            rule = (
                rules.get(name, {})
                if name or "ruleIndex" not in result
                else [*rules.values()][result["ruleIndex"]]
            )
            place = (result.get("locations") or [{}])[0].get("physicalLocation", {})
            region, level = place.get("region", {}), rule.get("defaultConfiguration", {}).get("level")
            yield _warning(
                _sarif_path(place.get("artifactLocation", {}), run),
                region.get("startLine"),
                region.get("startColumn"),
                name or rule.get("id"),
                _sarif_message(result["message"], rule),
                result.get("level", level),
            )


def _refuse_failed_run(run: Any) -> None:
    """gcc calls a run unsuccessful whenever it found an error, so that alone proves no crash."""
    for invocation in run.get("invocations") or ():
        if invocation.get("executionSuccessful") is False:
            lists = (
                invocation.get(f"tool{part}Notifications") or () for part in ("Execution", "Configuration")
            )
            errors = [
                note["message"].get("text")
                for notes in lists
                for note in notes
                if note.get("level") == "error"
            ]
            if errors or not run.get("results"):
                raise LinterFailed("it says that the run failed" + (f": `{errors[0]}`" if errors else ""))
    if run.get("results") is None:
        raise LinterFailed("it has no list of results, which in SARIF means that the tool did not start")


def _is_open(result: Any) -> bool:
    suppressed = any(s.get("status", "accepted") == "accepted" for s in result.get("suppressions") or ())
    passed = result.get("kind") in ("pass", "notApplicable", "informational")
    return not (suppressed or passed or result.get("baselineState") == "absent")


def _sarif_path(location: Any, run: Any) -> str:
    if "uri" not in location and "index" in location:
        location = run["artifacts"][location["index"]]["location"]
    uri, bases = location.get("uri", ""), dict(run.get("originalUriBaseIds") or {})
    while not re.match(r"\w+:|/", uri) and (location := bases.pop(location.get("uriBaseId"), None)):
        uri = posixpath.join(location.get("uri", ""), uri)
    return unquote(
        re.sub(r"^file:(?://(?:localhost)?)?(?:/(?=\w(?::|%3[Aa])))?", "", uri), errors="surrogateescape"
    )


def _sarif_message(message: Any, rule: Any) -> Any:
    text = message.get("text") or rule.get("messageStrings", {}).get(message.get("id"), {}).get("text")
    for number, argument in enumerate(message.get("arguments") or () if text else ()):
        text = text.replace(f"{{{number}}}", str(argument))
    return text or message.get("markdown") or message.get("id", "")


def read_checkstyle(text: str) -> Iterator[LintWarning]:
    from defusedxml.ElementTree import fromstring

    # The text is decoded already, whatever its declaration says.
    root = fromstring(re.sub(r"\A<\?xml[^>]*>", "", text))
    if root.tag.rpartition("}")[2] != "checkstyle":
        raise ValueError(f"its root is <{root.tag}>")
    if root.find(".//{*}exception") is not None:
        raise LinterFailed("it holds an exception")
    for file in root.iterfind("{*}file"):
        for error in file.iterfind("{*}error"):
            if error.get("severity") != "ignore":
                rule = error.get("source", "").rpartition(".")[2]
                place = file.attrib["name"], error.get("line"), error.get("column")
                yield _warning(*place, rule, error.attrib["message"], error.get("severity"))
