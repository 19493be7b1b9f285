"""A study as one page that needs no other file."""

import base64
from collections.abc import Mapping
from html import escape

from faultcast.code.reports.study.comparison import experiment_blocks, opening_blocks
from faultcast.code.reports.study.layout import Grid, Part, SectionHeading
from faultcast.code.training.study.results import Experiment, Study

_HEAD = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>Faultcast study</title>
<style>
body { font: 15px/1.5 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem; }
table { border-collapse: collapse; display: block; overflow-x: auto; font-variant-numeric: tabular-nums; }
th, td { padding: .15rem .7rem; border-bottom: 1px solid #ddd; text-align: right; white-space: nowrap; }
.word { text-align: left; }
img { display: block; max-width: 100%; margin: 2rem 0; }
</style>
<h1>Faultcast study</h1>"""
_DESCRIPTIONS = {
    "vote": "Which selector voted for which metric",
    "roc": "ROC curves of every model",
    "confusion-all": "Confusion matrices on all metrics",
    "confusion-kept": "Confusion matrices on the kept metrics",
}


def study_html(study: Study, plots: Mapping[str, Mapping[str, bytes]]) -> str:
    """`plots` holds each protocol's images."""
    parts = [_HEAD, *map(_element, opening_blocks(study))]
    for experiment in study.experiments:
        parts += map(_element, experiment_blocks(experiment))
        parts.append(
            f"<details><summary>What the grid search chose</summary>{_settings(experiment)}</details>"
        )
        for name, image in plots[experiment.protocol].items():
            source = f"data:image/png;base64,{base64.b64encode(image).decode()}"
            parts.append(f'<img alt="{_DESCRIPTIONS[name]}" src="{source}">')
    return "\n".join([*parts, "</html>\n"])


def _settings(experiment: Experiment) -> str:
    rows = [
        [trial.model, trial.metrics, ", ".join(f"{name} = {value}" for name, value in trial.settings.items())]
        for trial in experiment.trials
        if trial.settings
    ]
    return _element(Grid([["Model", "Metrics", "Settings"], *rows], words=3))


def _element(block: Part) -> str:
    if isinstance(block, SectionHeading):
        return f"<h2>{escape(block.text)}</h2>"
    if not isinstance(block, Grid):
        return f"<p>{escape(block)}</p>"
    lines = []
    for number, row in enumerate(block.rows):
        tag = "td" if number else "th"
        cells = (
            f"<{tag}{' class=word' * (at < block.words)}>{escape(cell)}</{tag}>"
            for at, cell in enumerate(row)
        )
        lines.append(f"<tr>{''.join(cells)}</tr>")
    return "\n".join(["<table>", *lines, "</table>"])
