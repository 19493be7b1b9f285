"""`--update-baseline`: accepting a check's problems."""

import os
from pathlib import Path

from faultcast.code.check.baseline import Baseline, size_of, write_baseline
from faultcast.code.check.findings import Cited, baseline_keys, not_analysed
from faultcast.code.check.scope import CheckScope
from faultcast.code.check.scored import ScoredChange
from faultcast.code.check.sides import Sides
from faultcast.errors import FaultcastError


def update_baseline(
    sides: Sides, scope: CheckScope, change: ScoredChange | None, cited: list[Cited], baseline: Baseline
) -> str:
    """Marks the findings as accepted, and says what was written."""
    project = sides.project
    if not project.on_disk:
        raise FaultcastError("A bare repository has nowhere to keep a baseline. Update it in a clone.")
    updated = _unchecked_entries(sides, scope, change.paths if change else [], baseline)
    for pair in change.pairs if change and not sides.everything else ():
        keys = baseline_keys(pair)
        for key in filter(baseline.__contains__, keys[: 1 if pair.function.change == "extracted" else 2]):
            updated.accept(keys[0], baseline[key])
    for pair, finding in cited:
        if finding.status != "ignored":
            updated.accept(baseline_keys(pair)[0], size_of(pair.function.metrics))
            finding.status = "baselined"
    name = project.settings.check.baseline
    if updated == baseline:
        return f"The baseline, {name}, needs no change."
    if not Path(os.path.realpath(project.root / name)).is_relative_to(project.root):
        raise FaultcastError(f"The baseline, {name}, is outside the repository. Correct that setting.")
    write_baseline(updated, project.root / name)
    count = f"{len(updated):,} function{'s' * (len(updated) != 1)}"
    return f"{name} now accepts {count}. Commit it, with the .gitattributes beside it."


def _unchecked_entries(sides: Sides, scope: CheckScope, paths: list[str], baseline: Baseline) -> Baseline:
    """Entries of files that were not checked, or could not be read, stay as they are."""
    checked, unread = set(paths), {item.path for item in not_analysed(sides, paths)}
    return Baseline(
        ((path, name), size)
        for (path, name), size in baseline.items()
        if path in unread or not (path in scope if sides.everything else path in checked)
    )
