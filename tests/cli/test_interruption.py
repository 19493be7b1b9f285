import subprocess
import sys

import pytest

PROGRAM = """
import signal, sys

class Interrupter:
    def find_spec(self, name, *rest):
        if name == {module!r}:
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt as error:
                raise {raised}

sys.meta_path.insert(0, Interrupter())
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.argv[1:] = ["metrics"]
from faultcast.__main__ import main
main()
"""


@pytest.mark.parametrize("module", ["click", "faultcast.cli.commands.metrics"])
@pytest.mark.parametrize("raised", ["", "ImportError() from error"])
def test_ctrl_c_during_start_up_ends_quietly(module, raised, tmp_path):
    program = PROGRAM.format(module=module, raised=raised)
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "")
