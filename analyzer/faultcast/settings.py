"""Settings from `faultcast.toml`, or `[tool.faultcast]` in `pyproject.toml`.

The fields' docstrings become docs/reference/settings.md.
"""

import re
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

import msgspec

from faultcast.errors import FaultcastError, LimitError
from faultcast.hint_kinds import HintKind

SETTINGS_VERSION = 1
SETTINGS_FILES = ("faultcast.toml", "pyproject.toml")
_MAX_BYTES = 1_000_000

Probability = Annotated[float, msgspec.Meta(ge=0, le=1)]
Count = Annotated[int, msgspec.Meta(ge=1)]


class CheckSettings(msgspec.Struct, frozen=True):
    margin: Annotated[float, msgspec.Meta(ge=0, le=100)] = 0.2
    """The share by which the odds of a fix may rise in a flagged function."""
    max_complexity: Count | None = None
    """A limit on a function's cyclomatic complexity."""
    max_risk: Probability | None = None
    """A limit on a function's risk."""
    max_reliability_drop: Probability | None = None
    """A limit on the fall in reliability per run."""
    max_change_risk: Probability | None = None
    """A limit on the whole change's risk."""
    min_coverage: Probability | None = None
    """The share of the changed lines that tests must run."""
    fail_on: tuple[HintKind, ...] = ()
    """The hints that fail the check. They are on, whatever `disable` says."""
    enable: tuple[HintKind, ...] = ()
    """Hints to give where they are off by default, as `duplicate` is in the editor."""
    disable: tuple[HintKind, ...] = ()
    """Hints not to give."""
    warn_only: bool = False
    """Report problems, and pass."""
    fail_on_skipped: bool = False
    """Fail if a changed file cannot be analysed."""
    baseline: Annotated[str, msgspec.Meta(min_length=1)] = ".faultcast/baseline.jsonl"
    """The baseline's path from the root."""


class Settings(msgspec.Struct, frozen=True):
    version: Count = SETTINGS_VERSION
    """The version of these settings. A later one is refused."""
    model: str | None = None
    """A built-in model's name, or the path of a file from `faultcast train`. Unset means `history`."""
    threshold: Probability | None = None
    """A function whose risk is above this is flagged. Unset means the model's own."""
    calibrate: bool | None = None
    """Scale risks to the repository's own past. Unset means yes, unless `threshold` or `max_risk` is set."""
    exclude: tuple[str, ...] = ()
    """More paths to leave out, as patterns of `.gitignore`. It outranks `include`."""
    include: tuple[str, ...] = ()
    """Paths that count as product code, whatever they look like."""
    max_file_size: Count = 2_000_000
    """A file of more bytes is skipped."""
    fix_pattern: str | None = None
    """A Python regular expression for the messages of bug fixes. It replaces the built-in rule."""
    fix_commits: tuple[str, ...] = ()
    """The ids of bug fixes, of any size. They replace the built-in rule, and add to `fix_pattern`."""
    fix_issues: str | None = None
    """A file in the repository that lists your tracker's bugs. Commits that mention one are fixes too."""
    order: Count = 2
    """How many modules a state of the program's Markov chain remembers."""
    gamma: Annotated[float, msgspec.Meta(gt=0, le=1)] = 0.005
    """The chance that a defect shows in one call. Changed without `levelled_gamma`, it sets `per_call`."""
    levelled_gamma: Annotated[float, msgspec.Meta(gt=0, le=1)] | None = None
    """The chance that a defect shows in a run that reaches it. Set it to see how often runs fail."""
    per_call: bool = False
    """Count every call in full, however busy the code."""
    entries: tuple[str, ...] = ()
    """Where runs start, each as `PATH` or `PATH::FUNCTION`. Empty means those found in the code."""
    coverage: str | tuple[str, ...] = ()
    """Coverage reports, as paths or patterns from the root."""
    check: CheckSettings = CheckSettings()


class SettingsFile(NamedTuple):
    path: str
    settings: Settings
    keys: frozenset[str]
    """Those that it sets, such as `check.margin`."""


def load_settings(read: Callable[[str], bytes | None]) -> Settings:
    """`read` gives the content of a file by its path from the root, or None where there is none."""
    found = find_settings(read)
    return found.settings if found else Settings()


def find_settings(read: Callable[[str], bytes | None], folder: str = "") -> SettingsFile | None:
    for name in SETTINGS_FILES:
        path = f"{folder}/{name}" if folder else name
        content = read(path)
        if content is None:
            continue
        if name == "faultcast.toml":
            return SettingsFile(path, *_checked(_parse(path, content), path))
        if b"faultcast" in content.replace(b"\0", b""):
            tools = _parse(path, content).get("tool")
            if isinstance(tools, dict) and "faultcast" in tools:
                return SettingsFile(path, *_checked(tools["faultcast"], f"{path}, [tool.faultcast]"))
    return None


def settings_differ(path: str, *versions: bytes | None) -> bool:
    """Most edits to a pyproject.toml are to another tool's table."""
    try:
        return len({find_settings({path.rpartition("/")[2]: content}.get) for content in versions}) > 1
    except FaultcastError:
        return len(set(versions)) > 1


def _parse(name: str, content: bytes) -> dict[str, Any]:
    import tomllib

    from faultcast.tables import decode_text

    if len(content) > _MAX_BYTES:
        raise LimitError(f"{name} has {len(content):,} bytes; settings may have {_MAX_BYTES:,}.")
    try:
        return tomllib.loads(decode_text(content, name) if content.strip() else "")
    except (ValueError, RecursionError) as error:
        raise FaultcastError(f"{name} is not valid TOML: {error}. Correct it and run again.") from error


def _checked(table: Any, place: str) -> tuple[Settings, frozenset[str]]:
    if isinstance(table, dict) and isinstance(table.get("tool"), dict) and len(table) == 1:
        table = table["tool"].get("faultcast", table)  # Pasted from pyproject.toml, heading and all.
    if (
        isinstance(table, dict)
        and isinstance(table.get("version"), int)
        and table["version"] > SETTINGS_VERSION
    ):
        raise FaultcastError(
            f"{place}: settings of version {table['version']} need a newer Faultcast. Upgrade it."
        )
    try:
        settings = msgspec.convert(table := _known_keys(table, Settings, place), Settings)
    except msgspec.ValidationError as error:
        raise FaultcastError(f"{place}: {str(error).replace('`$.', '`')}. Correct that setting.") from error
    try:
        re.compile(settings.fix_pattern or "")
    except (re.error, RecursionError, OverflowError) as error:
        raise FaultcastError(f"{place}: fix_pattern is not a regular expression: {error}.") from error
    if settings.fix_issues and re.search(r"^[/\\]|^\w:|(^|[/\\])\.\.[/\\]", settings.fix_issues):
        raise FaultcastError(f"{place}: fix_issues must be a path inside the repository, from its root.")
    for commit in settings.fix_commits:
        if not re.fullmatch(r"[0-9a-fA-F]{6,64}", commit):
            raise FaultcastError(f"{place}: {commit!r} in fix_commits is not a commit id.")
    return settings, frozenset({*table, *(f"check.{key}" for key in table.get("check", ()))} - {"check"})


def _known_keys(table: Any, shape: type[msgspec.Struct], place: str) -> Any:
    """The table with `-` in its keys read as `_`. A misspelt key is an error."""
    if not isinstance(table, dict):
        return table
    defaults = dict(zip(shape.__struct_fields__, shape.__struct_defaults__, strict=True))
    known = {}
    for written, value in table.items():
        key = written.replace("-", "_")
        if key not in defaults:
            raise FaultcastError(f"{place}: unknown setting {written!r}. {_suggestion(key, defaults)}")
        nested = defaults[key]
        known[key] = _known_keys(value, type(nested), place) if isinstance(nested, msgspec.Struct) else value
    return known


def _suggestion(key: str, defaults: dict[str, Any]) -> str:
    import difflib

    names = {name: repr(name) for name in defaults}
    for table, nested in defaults.items():
        if isinstance(nested, msgspec.Struct):
            names = {name: f"{name!r} in the {table} table" for name in nested.__struct_fields__} | names
    close = difflib.get_close_matches(key, names, n=1)
    return f"Did you mean {names[close[0]]}?" if close else f"The settings are: {', '.join(defaults)}."
