"""A scan grouped by owner, or narrowed to one."""

import difflib
from collections.abc import Iterable

from faultcast.code.owners.codeowners import CodeOwners
from faultcast.code.results.scan import OwnerRisk, ScanResult
from faultcast.errors import FaultcastError

NOBODY = "unowned"


class UnknownOwner(FaultcastError):
    """No file of the scan has the owner that was asked for."""


def add_owners(result: ScanResult, codeowners: CodeOwners) -> None:
    spelling: dict[str, str] = {}
    for module in result.modules:
        named = (spelling.setdefault(name.lower(), name) for name in codeowners.owners_of(module.path))
        module.owners = list(dict.fromkeys(named))
    result.owners = _grouped(result)
    result.notices = [*result.notices, *codeowners.notices]


def _grouped(result: ScanResult) -> list[OwnerRisk]:
    return merged(
        OwnerRisk(name, 1, module.functions, module.flagged_functions, module.expected_fixed)
        for module in result.modules
        for name in module.owners or [NOBODY]
    )


def merged(shares: Iterable[OwnerRisk]) -> list[OwnerRisk]:
    """One sum for each owner, most expected fixes first."""
    sums: dict[str, OwnerRisk] = {}
    for share in shares:
        total = sums.setdefault(share.name.lower(), OwnerRisk(share.name, 0, 0, 0, 0.0))
        total.files += share.files
        total.functions += share.functions
        total.flagged += share.flagged
        total.expected_fixes = round(total.expected_fixes + share.expected_fixes, 6)
    return sorted(sums.values(), key=lambda total: (-total.expected_fixes, total.name))


def keep_owner(result: ScanResult, asked: str) -> None:
    """Scores stay as they are in the whole project."""
    name = owner_named(asked, [owner.name for owner in result.owners])
    result.modules = [module for module in result.modules if name in (module.owners or [NOBODY])]
    paths = {module.path for module in result.modules}
    result.functions = [function for function in result.functions if function.path in paths]
    for rank, function in enumerate(sorted(result.functions, key=lambda function: function.review_rank), 1):
        function.review_rank = rank
    result.owners = [owner for owner in result.owners if owner.name == name]
    result.crashes = result.crashes and [crashed for crashed in result.crashes if crashed.path in paths]
    if result.duplication:
        result.duplication = result.duplication.within(
            {each.path: each.metrics.loc for each in result.modules}
        )


def owner_named(asked: str, known: list[str]) -> str:
    """In any letter case, with or without its `@`."""
    if not known:
        raise UnknownOwner("--owner needs a CODEOWNERS file, at the root or in .github, .gitlab or docs.")
    names = {name.lower().lstrip("@"): name for name in known}
    if (plain := asked.lower().lstrip("@")) in names:
        return names[plain]
    close = [name for name in names if name.endswith(f"/{plain}")] or difflib.get_close_matches(plain, names)
    hint = f"Did you mean {names[close[0]]}?" if close else f"The owners include {', '.join(known[:8])}."
    raise UnknownOwner(f"{asked} owns no product code here. {hint}")
