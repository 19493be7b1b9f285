"""What programs can rely on: Python names, commands and flags, JSON keys and routes."""

import inspect
import json
import sys

import click
import numpy as np

import faultcast
from faultcast.cli.main import faultcast as top_command
from faultcast_models.changes import load_change_model
from tests.release.project import FLAGGING
from tests.support import faultcast as run

_REPORTS = (
    "scan",
    "scan --format sarif",
    "scan --format gitlab",
    "metrics .",
    "explain shop/billing.py",
    "check --base HEAD~1 --warn-only",
    "reliability",
    "estimate .",
    "plan",
    "trend --points 2",
)
_BY_NAME = ("scores",)
"""Tables whose keys are data, such as a model's name."""


def python_names():
    """Each public name, with a function's parameters or a result's fields."""
    found = {}
    for name in faultcast.__all__:
        value = getattr(faultcast, name)
        parameters = inspect.signature(value).parameters.values() if inspect.isfunction(value) else ()
        found[name] = [
            *(f"{each.name}{'' if each.default is each.empty else '='}" for each in parameters),
            *getattr(value, "__struct_fields__", ()),
        ]
    return found


def flags(command=top_command, words="faultcast"):
    """Each command's flags, with every value of those that offer a choice."""
    found = {words: []}
    for parameter in command.params:
        if isinstance(parameter, click.Option):
            values = [f"={value}" for value in getattr(parameter.type, "choices", ())]
            names = [*parameter.opts, *parameter.secondary_opts]
            found[words] += [name + value for name in names for value in ["", *values]]
    for name in command.list_commands(None) if isinstance(command, click.Group) else ():
        found |= flags(command.get_command(None, name), f"{words} {name}")
    return found


def keys_of(value, prefix=""):
    if isinstance(value, list):
        return {key for item in value for key in keys_of(item, prefix)}
    if not isinstance(value, dict):
        return set()
    inner = (keys_of(item, f"{prefix}{key}.") for key, item in value.items() if key not in _BY_NAME)
    return {prefix + key for key in value}.union(*inner)


def as_json(words, cwd):
    words = words.split() if isinstance(words, str) else words
    return json.loads(run(*words, *([] if "--format" in words else ["--format", "json"]), cwd=cwd).stdout)


def json_keys(repo, troubled):
    """`troubled` has history enough for a backtest."""
    repo.write(FLAGGING)
    listing = repo.path.parent / "fleet.txt"
    listing.write_text(f"{repo.path}\n")
    results = {words: as_json(words, repo.path) for words in _REPORTS}
    results["fleet"] = as_json(["fleet", listing], repo.path)
    results["backtest"] = as_json("backtest", troubled.path)
    results["backtest --changes"] = as_json("backtest --changes", troubled.path)
    probe = [
        "probe",
        "--base",
        "HEAD~1",
        "--format",
        "json",
        "--",
        sys.executable,
        "-c",
        "import shop.billing",
    ]
    results["probe"] = as_json(probe, repo.path)
    return {words: sorted(keys_of(result)) for words, result in results.items()}


def change_risk(folder):
    """What the model of changes in `folder` gives a change whose features are all 3."""
    model = load_change_model(with_history=True, folder=folder)
    return [
        float(part.log_odds(dict.fromkeys(part.features, np.array([3.0])))[0])
        for part in (model.lines, model.change, model.by_size)
    ]


def routes(server):
    """Each route of the REST API, with its parameters."""
    paths = server.http.get("/api/v1/openapi.json").json()["paths"]
    return {
        f"{method} {path}": sorted(parameter["name"] for parameter in route.get("parameters", ()))
        for path, methods in paths.items()
        for method, route in methods.items()
    }
