"""Install Faultcast into .venv beside this file, then run it or its tests. Needs only Python and git.

python3 bootstrap.py scan PATH    any faultcast command
python3 bootstrap.py test         further arguments go to pytest
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def pip(*arguments: str) -> bool:
    command = [
        str(PYTHON),
        "-m",
        "pip",
        "install",
        "--quiet",
        "--disable-pip-version-check",
        "--prefer-binary",
    ]
    return subprocess.call([*command, *arguments], cwd=ROOT, stdout=sys.stderr) == 0


def requirements(extra: str) -> list[str]:
    import tomllib

    found = []
    for entry in tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"][
        "optional-dependencies"
    ][extra]:
        if entry.startswith("faultcast["):
            found += [
                inner
                for name in entry.removeprefix("faultcast").strip("[]").split(",")
                for inner in requirements(name)
            ]
        else:
            found.append(entry)
    return found


def install(extras: str) -> None:
    """Does nothing if these dependencies are installed already."""
    stamp = VENV / f"installed{extras}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing Faultcast into {VENV}", file=sys.stderr)
    if not PYTHON.exists():
        venv.create(VENV, with_pip=True)
    if not pip("--editable", f".{extras}"):
        if not extras or not pip("--editable", "."):
            sys.exit("The installation failed; pip's message is above.")
        # Such as TensorFlow on an Intel Mac, or on the newest Python.
        for requirement in requirements(extras.strip("[]")):
            if not pip("--only-binary", ":all:", requirement):
                print(f"Left out {requirement}: the tests that need it are skipped.", file=sys.stderr)
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Faultcast needs Python 3.11 or later.")
    if arguments[:1] != ["test"]:
        install("")
        return subprocess.call([str(PYTHON), "-m", "faultcast", *arguments])
    install("[test]")
    # The tests start pre-commit, dask and others by name.
    variables = {**os.environ, "PATH": f"{PYTHON.parent}{os.pathsep}{os.environ.get('PATH', '')}"}
    pytest = [str(PYTHON), "-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile"]
    return subprocess.call([*pytest, *arguments[1:]], cwd=ROOT, env=variables)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
