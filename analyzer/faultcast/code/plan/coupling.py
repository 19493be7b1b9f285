"""Two files of product code that keep changing together."""

import functools
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import PurePosixPath

from faultcast.code.history.replay.history import History
from faultcast.code.history.views.coupling import Partner, deliberate_steps, partners
from faultcast.code.plan.ordering import weighed
from faultcast.code.results.plan import Step
from faultcast.code.results.scan import ModuleRisk
from faultcast.code.source.units import SourceFile

_LATEST, _FEWEST_TOGETHER, _LEAST_SHARE = 30, 6, 0.6
_FILES_TRIED = 100
_HEADERS = (".h", ".hpp", ".hh", ".hxx")


def partner_finder(history: History) -> Callable[[str], list[Partner]]:
    """For a file, those that came along in most of its latest changes. Sweeps and upkeep say nothing."""
    counted = deliberate_steps(history)

    @functools.cache
    def partners_of(path: str) -> list[Partner]:
        found = partners(history, path, latest=_LATEST, least=_FEWEST_TOGETHER, counted=counted)
        usual = (partner for partner in found if partner.together >= _LEAST_SHARE * partner.changes)
        return [partner for partner in usual if not _belong_together(path, partner.path)]

    return partners_of


def coupling_steps(
    modules: Sequence[ModuleRisk],
    product: Mapping[str, SourceFile],
    partners_of: Callable[[str], list[Partner]],
) -> Iterator[Step]:
    paired: set[str] = set()
    for module in sorted(modules, key=lambda module: -module.expected_fixed)[:_FILES_TRIED]:
        for partner in partners_of(module.path):
            if partner.path not in product or module.path in paired or not module.functions:
                continue
            paired |= {module.path, partner.path}
            message = (
                f"{partner.together} of this file's last {partner.changes} small changes also changed "
                f"{partner.path}. Find what both have to know, and keep it in one of them."
            )
            last = len(product[module.path].code_lines)
            step = Step("coupling", module.path, None, 1, last, message, partner=partner.path)
            yield weighed(
                step, module.expected_fixed * partner.together / partner.changes, module.metrics.loc
            )


def _belong_together(one: str, other: str) -> bool:
    """As a header does with the code that it declares."""
    paths = PurePosixPath(one), PurePosixPath(other)
    return any(path.suffix in _HEADERS for path in paths) or paths[0].with_suffix("") == paths[1].with_suffix(
        ""
    )
