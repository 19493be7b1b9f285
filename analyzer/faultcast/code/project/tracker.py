"""Reading the ids of a team's bugs from what GitHub, GitLab or Jira exports, or from a plain list."""

import csv
import io
import json
import re
import unicodedata
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from faultcast.errors import FaultcastError, LimitError
from faultcast.tables.text import MAX_BYTES, decode_text

# Best first. Beside a key or a number, a plain `id` is the tracker's own and appears in no message.
_ID_FIELDS = ("issuekey", "key", "iid", "number", "issuenumber", "url", "weburl", "htmlurl", "issueid", "id")
_KIND_FIELDS = ("issuetype", "type", "worktype", "labels", "label")
_ID = re.compile(r"(?:#|gh-)?(\d+)|([a-z][a-z0-9_]*-\d+)")
_ADDRESS = re.compile(r"https?://\S+/(?:issues|work_items|browse|pull)/([\w-]+)/?")
_BUG = re.compile(r"(?<![a-z])(?<!not a )(?<!not-a-)(?:bugs?|defects?|regression|crash|incident)(?![a-z])")


class Bugs(NamedTuple):
    ids: list[str]
    """Numbers, and keys in lower case."""
    notice: str


class _Entry(NamedTuple):
    place: str
    name: str
    kinds: str = ""


def read_bugs(content: bytes | None, path: str) -> Bugs:
    """Where the export marks some entries as bugs, by type or by label, the others are left out."""
    if content is None:
        raise FaultcastError(f"fix_issues names {path}, which the repository does not hold. Add it there.")
    if len(content) > MAX_BYTES:
        raise LimitError(f"{path} is larger than {MAX_BYTES >> 20} MB. Export only the ids and the types.")
    text = unicodedata.normalize("NFKC", decode_text(content, path))
    entries = list(
        _from_json(text, path) if text.lstrip().startswith(("[", "{")) else _from_table(text, path)
    )
    marked = [entry for entry in entries if _BUG.search(entry.kinds.lower())]
    notice = ""
    if not entries:
        notice = f"{path} lists no bug."
    elif 0 < len(marked) < len(entries):
        notice = f"Of the {len(entries):,} issues in {path}, only the {len(marked):,} marked as bugs count."
    elif not marked and any(entry.kinds.strip() for entry in entries):
        notice = f"No issue in {path} is marked as a bug, so all {len(entries):,} count as bugs."
    return Bugs(sorted({_checked(entry, path) for entry in marked or entries}), notice)


def _id_of(name: str) -> str | None:
    name = name.strip().lower()
    address = _ADDRESS.fullmatch(name)
    found = _ID.fullmatch(address[1] if address else name.removesuffix(".0"))
    return found and (found[2] or found[1].lstrip("0"))


def _checked(entry: _Entry, path: str) -> str:
    if name := _id_of(entry.name):
        return name
    raise FaultcastError(
        f"{path}, {entry.place}: {entry.name[:40]!r} is not the id of an issue, such as 41 or SHOP-12. "
        "See fix_issues in docs/method/history.md."
    )


def _plain(field: str) -> str:
    return re.sub(r"[\W_]", "", field.lower())


def _from_json(text: str, path: str) -> Iterator[_Entry]:
    """A paged export is several documents, one after another."""
    decoder, items, position = json.JSONDecoder(), [], 0
    try:
        while start := re.compile(r"\S").search(text, position):
            page, position = decoder.raw_decode(text, start.start())
            items += _items(page)
        for number, item in enumerate(items, 1):
            yield (
                _entry(item, f"entry {number}")
                if isinstance(item, dict)
                else _Entry(f"entry {number}", str(item))
            )
    except (ValueError, RecursionError) as error:
        raise FaultcastError(f"{path} is not valid JSON: {error}. Export it again.") from error


def _items(page: Any) -> list[Any]:
    if isinstance(page, dict):
        return next((page[key] for key in ("issues", "items") if isinstance(page.get(key), list)), [page])
    return [item for part in page for item in _items(part)] if isinstance(page, list) else [page]


def _entry(item: Mapping[str, Any], place: str) -> _Entry:
    inner = item.get("fields")
    fields = {
        _plain(key): value for part in (inner, item) if isinstance(part, dict) for key, value in part.items()
    }
    name = next((fields[field] for field in _ID_FIELDS if fields.get(field)), "")
    return _Entry(place, str(name), " ".join(_names(fields.get(field)) for field in _KIND_FIELDS))


def _names(value: Any) -> str:
    if isinstance(value, list):
        return " ".join(map(_names, value))
    return str((value.get("name") if isinstance(value, dict) else value) or "")


def _from_table(text: str, path: str) -> Iterator[_Entry]:
    """Rows above the headings are a title. With no headings, a row starts with an id, or is all ids."""
    rows = _rows(text, path)
    for position, (_, cells) in enumerate(rows[:10]):
        headings = [_plain(cell) for cell in cells]
        if field := next((field for field in _ID_FIELDS if field in headings), None):
            # Jira repeats the heading of Labels for each label.
            kinds = [column for column, heading in enumerate(headings) if heading in _KIND_FIELDS]
            for line, row in rows[position + 1 :]:
                filled = row + [""] * len(headings)
                yield _Entry(
                    f"line {line}", filled[headings.index(field)], " ".join(filled[n] for n in kinds)
                )
            return
    for line, cells in rows:
        words = " ".join(cells).split()
        yield from (
            _Entry(f"line {line}", word) for word in (words if all(map(_id_of, words)) else words[:1])
        )


def _rows(text: str, path: str) -> list[tuple[int, list[str]]]:
    """The shared reader of tables is made for numbers: it would take `#41` or `SHOP-12` for a remark."""
    lines = re.sub(r'"[^"]*"', "", text[:100_000]).split("\n")[:20]
    delimiter = max("\t;,", key=lambda mark: sum(mark in line for line in lines))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter)
    try:
        rows = [(reader.line_num, cells) for cells in reader if "".join(cells).strip()]
    except csv.Error as error:
        raise FaultcastError(f"{path}, line {reader.line_num}: {error}. Export fewer columns.") from error
    return [(line, cells) for line, cells in rows if not re.match(r"\s*(?:#(?!\d)|sep=)", cells[0])]
