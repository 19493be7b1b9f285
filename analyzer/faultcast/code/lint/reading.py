"""A linter's report, in whichever format, as warnings on the project's files."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path

from faultcast.code.coverage.paths import PathIndex
from faultcast.code.lint.structured import read_checkstyle, read_json_report
from faultcast.code.lint.text import read_text_report, refuse_crash, unexplained_line, without_colours
from faultcast.code.lint.warning import LinterFailed, LintWarning
from faultcast.errors import FaultcastError, LimitError
from faultcast.output.terminal import plural
from faultcast.tables.text import read_text

MAX_REPORT_BYTES = 100 << 20
MAX_WARNINGS = 200_000
_LONGEST_MESSAGE = 400
FORMATS = "SARIF, Checkstyle XML, the JSON of ESLint, GitLab, ruff, mypy or Cargo, or `path:line: message`"
# npm and cargo write lines of their own around a report.
_JSON_START = re.compile(r'(?m)^(?:\[\s*(?:\{|\]\s*$|\Z)|\{\s*(?:"|\}|\Z))')


def parse_report(text: str, name: str) -> list[LintWarning] | None:
    """None if it is text that holds no warning: only the caller can tell whether that is good news."""
    text = without_colours(text).strip("\n")
    start = _JSON_START.search(text)
    try:
        if text.lstrip().startswith(("<?xml", "<checkstyle")):
            return _at_most(read_checkstyle(text.lstrip()), name)
        if start and not any(read_text_report(text[: start.start()])):
            return _at_most(_from_json(text, start.start()), name)
    except (
        ArithmeticError,
        AttributeError,
        LookupError,
        RecursionError,
        SyntaxError,
        TypeError,
        ValueError,
    ) as error:
        detail = f"it lacks {error}" if isinstance(error, KeyError) else str(error)[:200]
        raise FaultcastError(
            f"{name} is cut short or in another format ({detail}). Give {FORMATS}."
        ) from error
    refuse_crash(text)
    return _at_most(read_text_report(text), name) or None


def _from_json(text: str, position: int) -> Iterator[LintWarning]:
    """One document, or one after another."""
    decoder, between = json.JSONDecoder(), [text[:position]]
    while position < len(text):
        document, end = decoder.raw_decode(text, position)
        yield from read_json_report(document)
        following = _JSON_START.search(text, end)
        position = following.start() if following else len(text)
        between.append(text[end:position])
    refuse_crash("".join(between))


def _at_most(warnings: Iterable[LintWarning], name: str) -> list[LintWarning]:
    found = list(islice(warnings, MAX_WARNINGS + 1))
    if len(found) > MAX_WARNINGS:
        raise LimitError(
            f"{name} has over {MAX_WARNINGS:,} warnings, the limit. Switch off its noisiest rule."
        )
    return found


class LintReader:
    """For one version of a project."""

    def __init__(self, root: Path, paths: Sequence[str], notices: list[str]) -> None:
        self._root, self._index, self._notices = root, PathIndex(root, paths), notices

    def read_files(self, files: Sequence[str]) -> list[LintWarning]:
        return [warning for file in dict.fromkeys(files) for warning in self._read_file(file)]

    def _read_file(self, file: str) -> list[LintWarning]:
        text = read_text(file, max_bytes=MAX_REPORT_BYTES)
        try:
            if not text.strip() and file.lower().endswith((".json", ".sarif", ".xml")):
                raise LinterFailed("it is empty")
            warnings = parse_report(text, file)
        except LinterFailed as error:
            raise FaultcastError(
                f"The linter that wrote {file} did not finish: {error}. Run it again."
            ) from error
        if warnings is None and (line := unexplained_line(without_colours(text))):
            raise FaultcastError(
                f"{file} holds no warning, but `{line.strip()[:200]}`. "
                f"If its linter failed, mend that. If not, give {FORMATS}."
            )
        if not text.strip():
            self._notices.append(
                f"{file} is empty and counts as clean, though a linter that failed may leave the same. "
                "With --lint-command the two are told apart."
            )
        return self.placed(warnings or [], file, Path(file))

    def placed(self, warnings: list[LintWarning], name: str, report: Path | None = None) -> list[LintWarning]:
        """With the project's paths, and each once: a compiler repeats a header's for every file."""
        names = sorted({warning.path for warning in warnings} - {""})
        matches = self._index.match([[spelling] for spelling in names], report or self._root / "report")
        paths = dict(zip(names, matches.paths, strict=True))
        lost = [warning for warning in warnings if not paths.get(warning.path)]
        if lost and len(lost) == len(warnings):
            raise FaultcastError(
                f"No warning of {name} is in a file of this project; the first is "
                f"`{lost[0].path or _brief(lost[0].message)}`. Run the linter at the project's root."
            )
        if lost:
            self._notices.append(
                f"Left out {plural(len(lost), 'warning')} of {name} that no one file of the project fits, "
                f"such as `{lost[0].path or _brief(lost[0].message)}`."
            )
        return [
            warning._replace(path=path, message=_brief(warning.message))
            for warning in dict.fromkeys(warnings)
            if (path := paths.get(warning.path))
        ]


def _brief(message: str) -> str:
    return " ".join(message[:_LONGEST_MESSAGE].split()).removesuffix(".")
