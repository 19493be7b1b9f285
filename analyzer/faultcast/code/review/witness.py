"""Running a claim's witness on some version of the project."""

import os
import shutil

from faultcast.code.review.claims import FOLDER_PLACEHOLDER, Claim, Rejected, write_files
from faultcast.code.review.fixes import Files
from faultcast.code.review.suite import Suite, last_lines
from faultcast.code.sandbox.sandbox import BadPath, Command, Run

REPEATS = 3


class Witness:
    def __init__(self, claim: Claim, suite: Suite) -> None:
        self._claim, self._suite, self._sandbox = claim, suite, suite.sandbox
        self._folder = self._sandbox.private / "claim"
        # Python looks for modules beside the script, and a witness lies outside the project.
        roots = [self._sandbox.root, *[self._sandbox.root / "src"] * claim.statement.path.startswith("src/")]
        paths = [self._sandbox.environment.get("PYTHONPATH", ""), *map(str, roots)]
        self._variables = suite.variables | {"PYTHONPATH": os.pathsep.join(filter(None, paths))}

    def run(self, files: Files, where: str) -> Run:
        """`where` ends a sentence, as in "with the fix"."""
        shutil.rmtree(
            self._folder, ignore_errors=True
        )  # Where nothing is enforced, a run may have written here.
        write_files(self._folder, self._claim.witness)
        words = [
            word.replace(FOLDER_PLACEHOLDER, str(self._folder)) for word in self._claim.statement.command
        ]
        every = {**self._suite.apart, **files, **self._claim.added_files}
        try:
            run = self._sandbox.run(Command(words, self._suite.limit, files=every, variables=self._variables))
        except BadPath as error:
            raise Rejected("invalid", str(error)) from error
        if run.start_error:
            raise Rejected("invalid", f"Its command cannot run {words[0][:200]}: {run.start_error}.")
        if run.status is None:
            detail = f"The witness takes over {self._suite.limit:.0f} s {where}."
            raise Rejected("timeout", detail, self.output_of(run))
        return run

    def passes(self, files: Files, where: str) -> bool:
        """One that hangs does not."""
        try:
            return self.run(files, where).passed
        except Rejected as error:
            if error.reason != "timeout":
                raise
            return False

    def steady_run(self, files: Files, where: str) -> Run:
        """The first of several runs that all pass or all fail."""
        first = self.run(files, where)
        for _ in range(REPEATS - 1):
            self.confirm(first, files, where)
        return first

    def confirm(self, first: Run, files: Files, where: str) -> None:
        if (run := self.run(files, where)).passed != first.passed:
            failed = run if first.passed else first
            raise Rejected("flaky", f"The witness both passes and fails {where}.", self.output_of(failed))

    def output_of(self, run: Run) -> str:
        placed = run.output.replace(os.fsencode(self._folder), FOLDER_PLACEHOLDER.encode())
        return last_lines(self._sandbox, run._replace(output=placed))
