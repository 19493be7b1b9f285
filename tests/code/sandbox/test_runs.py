"""What a run is given and gives back, and the state that it starts from."""

import shutil
import sys
import venv

import pytest

from faultcast.code.sandbox.sandbox import BadPath, Command
from tests.code.probe.shop import state_of
from tests.code.sandbox.conftest import shell
from tests.processes import posix_only

pytestmark = posix_only


def needs(*programs):
    return pytest.mark.skipif(not all(map(shutil.which, programs)), reason=f"needs {', '.join(programs)}")


def test_a_run_has_its_own_folder_input_variables_and_output(make_sandbox, repo, home):
    repo.write({"sub/b.txt": "b"})
    (home / "mine").write_text("x")
    sandbox = make_sandbox()
    script = f"cat - b.txt; echo $WORD >&2; echo made > report; ln -s {home}/mine out; mkfifo pipe; exit 3"
    given = bytes(range(256)) * 1000
    run = sandbox.run(shell(script, folder="sub", stdin=given, variables={"WORD": "w"}, stdout_apart=True))
    assert (run.status, run.stdout, run.output) == (3, given + b"b", b"w\n")
    assert [sandbox.read(f"sub/{name}") for name in ("report", "out", "pipe")] == [b"made\n", None, None]
    assert sandbox.run(Command(["sleep", "60"], 0.1)).status is None


def test_each_run_starts_from_the_same_files(make_sandbox, repo, home):
    repo.write({"sub/b.txt": "b", "build/old": "old", "run.sh": "true"})
    (repo.path / "run.sh").chmod(0o755)
    (home / "b.txt").write_text("mine")
    sandbox = make_sandbox()
    look = 'find . "$TMPDIR" ../out -type f 2>&1 | sort | xargs -n 500 cksum 2>&1; find . -perm -100 | sort'
    first = sandbox.run(shell(f"set +e; {look}")).output
    files = {"a.txt": None, "new/deep/c.txt": b"c", "run.sh": b"echo other"}
    assert (
        sandbox.run(shell("test ! -e a.txt; cat new/deep/c.txt; ./run.sh", files=files)).output == b"cother\n"
    )
    damage = (
        f"rm -r sub .git; ln -s {home} sub; echo x > build/old; mkdir ../out locked; touch ../out/x locked/x"
    )
    hidden = 'cp -p a.txt t; printf other > a.txt; touch -r t a.txt; touch "$TMPDIR/x"; chmod 0 locked run.sh'
    assert sandbox.run(shell(f"{damage}; {hidden}")).passed
    assert sandbox.run(shell(f"set +e; {look}")).output == first
    assert (home / "b.txt").read_text() == "mine"


def test_a_file_cannot_be_put_outside_the_copy(make_sandbox, repo, home):
    (repo.path / "out").symlink_to(home)
    sandbox = make_sandbox()
    for path in ("../x", str(home / "x"), "out/x", "a.txt/x", ".git", "", "x" * 300, "\ud800"):
        with pytest.raises(BadPath):
            sandbox.run(shell("true", files={path: b"x"}))
    assert sandbox.run(shell("cat a.txt")).output == b"first"
    assert not list(home.iterdir())


def test_an_edit_by_the_user_does_not_reach_the_copy(make_sandbox, repo):
    sandbox = make_sandbox()
    sandbox.run(shell("true", files={"a.txt": b"other"}))
    repo.write({"a.txt": "edited"})
    assert sandbox.run(shell("cat a.txt")).output == b"first"


def test_bytecode_is_never_stale(make_sandbox, repo):
    repo.write({"m.py": "print(0)"})
    sandbox, words = make_sandbox(), [sys.executable, "-S", "-c", "import m"]
    versions = [{}, {"m.py": b"print(1)"}, {"m.py": b"print(2)"}, {}]
    assert (
        b"".join(sandbox.run(Command(words, 60, files=files)).output for files in versions) == b"0\n1\n2\n0\n"
    )


@needs("cc", "make")
@pytest.mark.parametrize("out", ["obj", "../out", "build"])
def test_make_builds_only_what_changed_and_never_in_the_users_folder(make_sandbox, repo, tmp_path, out):
    rules = f"""\
test: {out}/t ; @{out}/t
{out}/t: $(patsubst %.c,{out}/%.o,$(wildcard *.c)) ; @cc -o $@ $^
{out}/%.o: %.c ; @mkdir -p {out}; echo $<; cc -c -o $@ $<
"""
    main = "int n(void) __attribute__((weak)); int main() { return n ? n() : 9; }"
    repo.write({"Makefile": rules, "main.c": main, "n.c": "int n(void) { return 0; }"})
    (tmp_path / "out").mkdir()
    (repo.path / "build").symlink_to(tmp_path / "out")
    before, sandbox = state_of(tmp_path), make_sandbox()
    other = {"n.c": b"int n(void) { return 1; }"}
    runs = [sandbox.run(Command(["make"], 60, files=f)) for f in ({}, other, other, {}, {"n.c": None})]
    assert [run.passed for run in runs] == [True, False, False, True, False]
    assert [run.output.count(b".c\n") for run in runs[:4]] == [2, 1, 0, 1]
    assert state_of(tmp_path) == before


@pytest.mark.parametrize("place", ["repo/.venv", "elsewhere/env"])
def test_an_editable_install_leads_to_the_copy_with_no_variable_at_all(make_sandbox, repo, tmp_path, place):
    repo.write({"src/m.py": "print('original')"})
    venv.create(tmp_path / place, symlinks=True)
    [packages] = (tmp_path / place).glob("lib/*/site-packages")
    (packages / "m.pth").write_text(str(repo.path / "src"))
    (packages / "library.py").write_text("")
    install = "import site; open(site.getsitepackages()[0] + '/new.py', 'x')"
    words = ["env", "-i", f"{tmp_path / place}/bin/python", "-c", f"import library, m; {install}"]
    before, sandbox = state_of(tmp_path), make_sandbox(command=words)
    runs = [sandbox.run(Command(words, 60, files={"src/m.py": b"print('copy')"})) for _ in range(2)]
    assert [(run.status, run.output) for run in runs] == [(0, b"copy\n")] * 2
    assert state_of(tmp_path) == before


@needs("make")
def test_a_product_that_git_does_not_ignore_is_built_again(make_sandbox, repo):
    repo.write({"Makefile": "test: made.txt ; @cat $<\nmade.txt: a.txt ; @cp $< $@\n", "made.txt": "first"})
    sandbox = make_sandbox()
    for text in (b"1", b"2", b"first"):
        files = {} if text == b"first" else {"a.txt": text}
        assert sandbox.run(Command(["make", "-s"], 60, files=files, stdout_apart=True)).stdout == text


@needs("make")
def test_what_was_built_from_a_runs_own_edit_is_not_kept(make_sandbox, repo):
    repo.write({"Makefile": "test: m.o ; @cat $<\nm.o: m.c ; @cp $< $@\n", "m.c": "first"})
    sandbox = make_sandbox()
    assert sandbox.run(shell("printf edited > m.c; make -s")).output == b"edited"
    assert sandbox.run(shell("make -s")).output == b"first"
