"""What every report shares: the templates, the inlined assets and the policy that allows nothing else."""

import base64
import functools
import hashlib
import re
from importlib.resources import files

import jinja2

from faultcast.output.terminal import percent, plural, printable
from faultcast.version import __version__

_STYLES = ("theme.css", "report.css", "explorer.css", "check.css")
_SCRIPTS = (
    "elements.js",
    "project.js",
    "filters.js",
    "summary.js",
    "treemap.js",
    "table.js",
    "address.js",
    "lists.js",
    "duplicates.js",
    "charts.js",
    "trend.js",
    "backtest.js",
    "side.js",
    "detail.js",
    "graph.js",
    "main.js",
)


def render(template: str, **values: object) -> str:
    """Pure ASCII, so the page survives any console's encoding on its way to a file."""
    page = _templates().get_template(template).render(values)
    return page.encode("ascii", "xmlcharrefreplace").decode()


def level_tops(threshold: float) -> list[float]:
    """Where each colour but the last ends. Models differ in scale, so this depends on the threshold."""
    unflagged = [share * threshold for share in (0.25, 0.5, 0.75, 1)]
    return [*unflagged, min(1.75 * threshold, (1 + threshold) / 2)]


def content_security_policy() -> str:
    """Our own script and style, known by their hashes, and no request of any kind."""
    return (
        f"default-src 'none'; script-src {_hashed(_script())}; style-src {_hashed(_style())}; "
        "img-src data:; base-uri 'none'; form-action 'none'"
    )


@functools.cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(percent=percent, plural=plural, printable=printable)
    environment.globals.update(
        policy=content_security_policy(), script=_script(), style=_style(), version=__version__
    )
    return environment


def _asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text(encoding="utf-8")


def _style() -> str:
    return "".join(map(_asset, _STYLES))


def _script() -> str:
    # Character references mean nothing inside a script, so it needs escapes of its own.
    source = '"use strict";\n' + "".join(map(_asset, _SCRIPTS))
    return re.sub(r"[^\x00-\x7f]", lambda found: f"\\u{{{ord(found[0]):x}}}", source)


def _hashed(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
