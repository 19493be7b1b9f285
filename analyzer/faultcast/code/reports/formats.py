"""From a format's name to its writer. A writer's module is imported only when it is used."""

import importlib
from typing import NamedTuple


class Format(NamedTuple):
    scan: str | None
    check: str | None
    """Each is `module.function`, relative if it starts with a dot, or None for no such format."""
    takes: tuple[str, ...] = ()
    check_takes: tuple[str, ...] = ()
    scan_takes: tuple[str, ...] = ()
    """Which of `render`'s keywords both writers accept, or only one."""


FORMATS = {
    "text": Format(".scan_text.to_text", ".check.text.to_text", ("top", "colour")),
    "json": Format("faultcast.output.json_text.to_json", "faultcast.output.json_text.to_json"),
    "markdown": Format(
        ".markdown.scan.scan_to_markdown", ".markdown.check.check_to_markdown", ("top",), ("sources",)
    ),
    "html": Format(".html.scan_to_html", ".html.check_to_html", ("title",), ("sources",), ("extras",)),
    "sarif": Format(".sarif.to_sarif", ".sarif.to_sarif", ("sources",)),
    "gitlab": Format(".gitlab.to_gitlab", ".gitlab.to_gitlab"),
    "github": Format(None, ".check.github.to_github", ("top",)),
    "csv": Format(".functions_csv.scan_to_csv", ".functions_csv.check_to_csv"),
}


def format_names(command: str) -> list[str]:
    return [name for name, writers in FORMATS.items() if getattr(writers, command)]


def render(
    command: str,
    result: object,
    name: str,
    *,
    top: int | None = None,
    colour: bool = False,
    title: str | None = None,
    sources: object = None,
    extras: object = None,
) -> str | bytes:
    """Text, or the bytes of JSON."""
    module, _, function = getattr(FORMATS[name], command).rpartition(".")
    writer = getattr(importlib.import_module(module, __package__), function)
    given = {"top": top, "colour": colour, "title": title, "sources": sources, "extras": extras}
    takes = FORMATS[name].takes + getattr(FORMATS[name], f"{command}_takes")
    written: str | bytes = writer(result, **{k: given[k] for k in takes if given[k] is not None})
    return written
