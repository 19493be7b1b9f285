"""Carrying history over edits that are not committed yet."""

from collections.abc import Mapping

from faultcast.code.history.credit import Credit
from faultcast.code.history.diffs import content_diff
from faultcast.code.history.edits import build_script
from faultcast.code.history.ledger import Ledger
from faultcast.code.history.trails import replay


def follow_edits(ledger: Ledger, before: Mapping[str, bytes], after: Mapping[str, bytes]) -> None:
    """Move the ledger's trails from one content of the changed files to another, adding no commit."""
    replay(build_script(content_diff(before, after), Credit(())), ledger)
