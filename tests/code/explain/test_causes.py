import faultcast
from tests.code.history.samples import module
from tests.support import faultcast as run


def test_each_fix_shows_where_its_bug_came_from(repo):
    start = repo.commit("Start", {"m.py": module(alpha=1, beta=1)})
    raised = repo.commit("Raise alpha", {"m.py": module(alpha=2, beta=1)})
    repo.commit("Raise beta", {"m.py": module(alpha=2, beta=2)})
    first = repo.commit("Fix both", {"m.py": module(alpha=3, beta=3)})
    repo.commit(f"Fix the total\n\nFixes: {start[:12]}", {"m.py": module(alpha=4, beta=3)})
    target = f"{repo.path / 'm.py'}::alpha"
    (alpha,) = faultcast.explain(target).functions
    assert [[(c.commit, c.lines, c.named) for c in fix.causes] for fix in alpha.fixes] == [
        [(start[:12], 0, True), (first[:12], 1, False)],
        [(raised[:12], 1, False)],
    ]
    assert f"rewrote 1 line of {raised[:9]} (2020-01-03) Raise alpha" in run("explain", target).stdout
