import os
import subprocess
import sys

import pytest

from tests.code.check.samples import SIMPLE, tangled


@pytest.mark.skipif(os.name == "nt", reason="needs a POSIX shell")
@pytest.mark.parametrize("closed", [">&-", "2>&-", "<&- >&- 2>&-"])
def test_the_exit_code_is_still_the_verdict(repo, closed):
    repo.commit("Start", {"sums.py": SIMPLE})
    repo.write({"billing.py": tangled()})
    repo.git("add", ".")
    command = ["sh", "-c", f'"$0" -m faultcast check --staged {closed}', sys.executable]
    done = subprocess.run(command, cwd=repo.path, capture_output=True, text=True)
    assert done.returncode == 1, done.stderr
    assert "error" not in done.stderr
