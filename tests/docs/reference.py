"""Writes the reference for commands and settings from the code: `python -m tests.docs.reference`."""

import ast
import inspect
import itertools
import json
import re
from collections import Counter

import click

from faultcast.cli.main import faultcast
from faultcast.settings import CheckSettings, Settings
from tests.support import ROOT

MARK = "<!-- The rest is written by `python -m tests.docs.reference`. -->\n"


def commands(group=faultcast, prefix=""):
    """Each command by its full name, in the order of the help."""
    for name in itertools.chain(*group.jobs.values()) if group.jobs else group.list_commands(None):
        command = group.get_command(None, name)
        if isinstance(command, click.Group):
            yield from commands(command, f"{prefix}{name} ")
        else:
            yield prefix + name, command


def options_of(command):
    return [each for each in command.params if isinstance(each, click.Option) and not each.hidden]


def described(option):
    spelling = "/".join(option.opts + option.secondary_opts)
    if not option.is_flag:
        choices = "|".join(getattr(option.type, "choices", ()))
        spelling += f" {option.metavar or choices or option.type.name.split()[0].upper()}"
    default = f" Default: {option.default}." if option.show_default else ""
    text = re.sub(r"(?<![`\w-])--[a-z][a-z-]*", r"`\g<0>`", option.help or "")
    variable = f" Or set `{option.envvar}`." if option.envvar else ""
    return f"- `{spelling}`: {text}{default}{variable}"


def command_section(name, command, shared):
    usage = " ".join(["faultcast", name, *command.collect_usage_pieces(click.Context(command))[1:]])
    formats = [each for each in options_of(command) if "--format" in each.opts]
    options = [each for each in options_of(command) if each not in formats]
    own = [described(each) for each in options if described(each) not in shared]
    own += [f"- `--format {'|'.join(each.type.choices)}`" for each in formats]
    if common := [f"`{each.opts[0]}`" for each in options if described(each) in shared]:
        own.append(f"- Shared: {', '.join(common)}")
    parts = [f"## `{usage}`", command.get_short_help_str(limit=200), "\n".join(own)]
    return "\n\n".join(filter(None, parts))


def commands_text():
    every = dict(commands())
    uses = Counter(
        described(each)
        for command in every.values()
        for each in options_of(command)
        if "--format" not in each.opts
    )
    # One name may have several meanings, so only the commonest is shared.
    shared = {}
    for line, count in uses.most_common():
        if count > 1:
            shared.setdefault(re.match(r"- `([\w-]+)", line)[1], line)
    sections = [command_section(name, command, shared.values()) for name, command in every.items()]
    return "\n\n".join([*sections, "## Shared options", "\n".join(sorted(shared.values()))])


def settings_list(shape):
    body = ast.parse(inspect.getsource(shape)).body[0].body
    meanings = {
        field.target.id: after.value.value
        for field, after in itertools.pairwise(body)
        if isinstance(field, ast.AnnAssign) and isinstance(after, ast.Expr)
    }
    lines = []
    for name, default in zip(shape.__struct_fields__, shape.__struct_defaults__, strict=True):
        if not isinstance(default, CheckSettings):
            value = "" if default in (None, ()) else f" (default `{json.dumps(default)}`)"
            lines.append(f"- `{name}`{value}: {meanings[name]}")
    return "\n".join(lines)


def settings_text():
    parts = [
        "## Top-level keys",
        settings_list(Settings),
        "## The `check` table",
        settings_list(CheckSettings),
    ]
    return "\n\n".join(parts)


PAGES = {"commands.md": commands_text, "settings.md": settings_text}


def renewed(name):
    """The page's path, and its hand-written opening followed by what the code says now."""
    path = ROOT / "docs/reference" / name
    return path, f"{path.read_text('utf-8').partition(MARK)[0]}{MARK}\n{PAGES[name]()}\n"


if __name__ == "__main__":
    for page, text in map(renewed, PAGES):
        page.write_text(text, "utf-8", newline="\n")
