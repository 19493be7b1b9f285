"""Used only by `history/shares.py`, until that runs on the pool."""

import subprocess
import sys

from faultcast.workers.processes import _import_path

_PROGRAM = "import sys; sys.path[:] = sys.argv[1:]; from {} import main; main()"


def start_python(module: str) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _PROGRAM.format(module), *_import_path()],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    )
