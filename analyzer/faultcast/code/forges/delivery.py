"""Getting a check's report to the people who review. Nothing here can change the verdict."""

import os
from collections.abc import Callable, Mapping

from faultcast.code.reports.markdown.check import fitted_report
from faultcast.code.reports.sources import HostingSite, site_of
from faultcast.code.results.check import CheckResult

STEP_SUMMARY_BYTES = 1 << 20
_SUMMARY_ROWS = 200


def deliver(
    result: CheckResult,
    variables: Mapping[str, str],
    tell: Callable[[str], None],
    *,
    post: bool,
    summary: bool,
) -> None:
    """The step summary also stands in for a comment that could not be posted."""
    posted = post and _post(result, variables, tell)
    path = variables.get("GITHUB_STEP_SUMMARY")
    if path and (summary or (post and not posted)):
        try:
            _append_summary(result, site_of(variables), path)
        except OSError as error:
            tell(f"The step summary could not be written: {error.strerror}.")
        else:
            if post and not posted:
                tell("The report is in the step summary.")


def _post(result: CheckResult, variables: Mapping[str, str], tell: Callable[[str], None]) -> bool:
    from faultcast.code.forges.client import ForgeError
    from faultcast.code.forges.comments import find_pull_request, keep_comment
    from faultcast.code.forges.suggestions import suggest_fixes

    pull = None
    try:
        pull = find_pull_request(variables)
        # A change with no product code gets no comment, but an earlier one must not go stale.
        outcome = keep_comment(
            pull,
            fitted_report(result, site_of(variables), None, pull.max_bytes),
            create=result.files > 0 or bool(result.hints),
        )
    except ForgeError as error:
        advice = f" {pull.permission}." if pull and error.status in (401, 403, 404) else ""
        tell(f"The comment was not posted: {error}.{advice}")
    except Exception as error:
        # Such as a proxy or certificate setting that httpx rejects. Its text might hold a secret.
        tell(f"The comment was not posted: {type(error).__name__}. Check the proxy and certificate settings.")
    else:
        tell(f"Comment {outcome}.")
        try:
            suggest_fixes(pull, result.hints, variables, tell)
        except ForgeError as error:
            tell(f"The fixes were not posted as suggestions: {error}.")
        return True
    return False


def _append_summary(result: CheckResult, site: HostingSite, path: str) -> None:
    with open(path, "ab") as stream:
        room = STEP_SUMMARY_BYTES - os.fstat(stream.fileno()).st_size - 1
        report = fitted_report(result, site, _SUMMARY_ROWS, room)
        stream.write(b"\n" + report.encode("utf-8", "backslashreplace"))
