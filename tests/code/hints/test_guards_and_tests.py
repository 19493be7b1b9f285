"""The hints removed-guard and weakened-test."""

# ruff: noqa: E501

import re

import pytest

from faultcast.code.check.run import CheckOptions, check_change
from faultcast.code.hints.guards import finding as guards
from faultcast.code.hints.weakening import finding as weakening
from tests.support import Repo

SETTINGS = "[tool.faultcast.check]\nenable = ['removed-guard']\n"
# A file with its guard between the two marks.
GUARDED = {
    "a.py": "def pay(user, sum):\n    log(user)\n«    if not user.is_admin:\n        raise Denied(user)\n»    send(sum)\n",
    "a.ts": "function f(t: T) {\n  const ok = check(t)\n«  if (!ok) {\n    throw new Bad(t)\n  }\n»  return t.body\n}\n",
    "a.js": "exports.f = (req, res) => {\n«  if (!req.user) return res.status(401).end();\n»  res.send(req.body);\n};\n",
    "A.java": "class A {\n  int f(int n) {\n«    if (n < 0) throw new Error();\n»    return g(n);\n  }\n}\n",
    "a.go": "package a\n\nfunc f(t T) error {\n«\tif err := verify(t); err != nil {\n\t\treturn err\n\t}\n»\treturn use(t)\n}\n",
    "a.c": "int f(char *p) {\n«  if (p == NULL)\n    return -1;\n»  return *p;\n}\n",
    "b.cpp": "int f(int n) {\n«  if (n > limit) { throw Large(); }\n»  return at(n);\n}\n",
    "a.rs": "fn f(n: i32) -> R {\n«    if n < 0 {\n        return Err(Neg);\n    }\n»    Ok(n)\n}\n",
    "A.cs": "class A {\n  int F(string s) {\n«    if (s is null) throw new E();\n»    return s.Length;\n  }\n}\n",
    "a.rb": "def pay(user)\n«  raise Denied unless user.admin?\n»  send_to(user)\nend\n",
    "a.php": "<?php\nfunction f($n) {\n«  if ($n < 0) {\n    throw new E();\n  }\n»  return g($n);\n}\n",
}  # fmt: skip
PAY = GUARDED["a.py"].replace("«", "").replace("»", "")
GUARD = "    if not user.is_admin:\n        raise Denied(user)\n"
KEPT = {
    "moved.py": PAY.replace(GUARD, "    allow(user)\n") + f"\n\ndef allow(user):\n{GUARD}",
    "reworded.py": PAY.replace("not user.is_admin", "user.role != ADMIN").replace("Denied(user)", "No()"),
    "turned.py": "def pay(user, sum):\n    log(user)\n    if user.is_admin:\n        send(sum)\n",
    "helper.py": PAY.replace(GUARD, "    log(user, ADMIN)\n"),
    "needless.py": "def pay(sum):\n    send(sum)\n",
    "gone.py": "def other():\n    return 1\n",
    "decorated.py": "@admins_only\n" + PAY.replace(GUARD, ""),
    "routed.py": PAY.replace(GUARD, "") + "\n\nroute(staff(pay))\n",
}
UNRELATED = {
    "other.py": "def size(n):\n«¦    if n > 9:\n        raise ValueError(n)\n»    return «n¦n + 1»\n"
}
# «old¦new» is an edit.
NO_GUARD_IS_LOST = {
    "caller.py": "def run(job):\n«¦    if job.stale:\n        raise Late()\n»    step(job)\n\ndef step(j):\n    work(j)\n\ndef work(w):\n«    if w.age > 9:\n        raise Old()\n¦»    go(w)\n",
    "callee.py": "def read(name):\n«    if not name:\n        raise Empty()\n¦»    return fetch(name)\n\ndef fetch(key):\n«¦    assert key\n»    return key\n",
    "field.py": "class A:\n    def __init__(self):\n        self.n = 0\n«        self.wsgi = 0\n¦»\n    def f(self):\n«        if self.wsgi:\n            raise No()\n¦»        g()\n",
    "feature.py": "def show(x):\n«    if x.width < 0:\n        raise Thin()\n    draw(x)\n¦»    done(x)\n",
    "case.py": "def turn(x):\n«    if x.flat:\n        roll(x)\n        return\n¦»    spin(x)\n",
    "twice.py": "def put(q):\n    if q.full:\n        raise Full()\n«    if q.full:\n        raise Full()\n¦»    add(q)\n",
    "same.py": "def end(e):\n«    if e.eof:\n        return None\n¦»    return None\n",
    "flag.c": "void mark(T *h) {\n  h->n = 1;\n«  h->bits |= BROKEN;\n¦»}\nint use(T *h) {\n«  if (h->bits & BROKEN)\n    return -1;\n¦»  return h->n;\n}\n",
    "option.py": "def pick(g«, most¦»):\n«    if most is None:\n        raise Vague()\n¦»    g.sort()\n    return best(g, most=True)\n",
    "result.php": "<?php\nfunction kind($f) {\n«  if (!$f->big) {\n    return info($f, PATHINFO_EXTENSION);\n  }\n¦»  return sniff($f);\n}\n",
    "step.go": "package a\n\nfunc open(d string) {\n«\tif err := mkdir(d); err != nil {\n\t\tpanic(NoRoom)\n\t}\n¦»\tuse(d)\n}\n",
    "step.c": "int shut(int fd) {\n«  if (flush(fd))\n    return -errno;\n¦»  return drop(fd);\n}\n",
}  # fmt: skip
SHOP = "def pay_total(items):\n    return double(items)\n\n\ndef double(n):\n    return n * 2\n"
# A test file, and what it becomes.
TESTS = {
    "tests/test_a.py": ("def test_pay():\n    assert pay(1)\n", "@pytest.mark.skip\ndef test_pay():\n    assert pay(1)\n"),
    "a.test.ts": ("it('pays', () => {\n  expect(pay()).toBe(1)\n})\n", "it.skip('pays', () => {\n  expect(pay()).toBe(1)\n})\n"),
    "b.test.js": ("it('pays', () => {\n  expect(pay()).toBe(1)\n})\n", "it.only('pays', () => {\n  expect(pay()).toBe(1)\n})\n"),
    "PayTest.java": ("class T {\n  @Test\n  void pays() {\n    assertTrue(p());\n  }\n}\n", "class T {\n  @Disabled\n  @Test\n  void pays() {\n    assertTrue(p());\n  }\n}\n"),
    "a_test.go": ("package a\n\nfunc TestPay(t *T) {\n\tassert.True(t, p())\n}\n", "package a\n\nfunc TestPay(t *T) {\n\tt.Skip()\n\tassert.True(t, p())\n}\n"),
    "a_test.cc": ("TEST(Shop, Pays) {\n  EXPECT_TRUE(p());\n}\n", "TEST(Shop, DISABLED_Pays) {\n  EXPECT_TRUE(p());\n}\n"),
    "inline.rs": ("fn p() {}\n#[test]\nfn pays() {\n    assert!(p());\n}\n", "fn p() {}\n#[test]\n#[ignore]\nfn pays() {\n    assert!(p());\n}\n"),
    "PayTests.cs": ("class T {\n  [Fact]\n  void Pays() {\n    Assert.True(P());\n  }\n}\n", 'class T {\n  [Fact(Skip = "x")]\n  void Pays() {\n    Assert.True(P());\n  }\n}\n'),
    "a_spec.rb": ("it 'pays' do\n  expect(pay).to eq 1\nend\n", "xit 'pays' do\n  expect(pay).to eq 1\nend\n"),
    "PayTest.php": ("<?php\nfunction testPay() {\n  $this->assertTrue(p());\n}\n", "<?php\nfunction testPay() {\n  $this->markTestSkipped();\n  $this->assertTrue(p());\n}\n"),
}  # fmt: skip


def case(name):
    return f"def test_{name}():\n    result = {name}_total([1])\n    assert result == '{name}'\n    assert result.{name}\n"


def sides(files):
    return [
        {p: re.sub(r"(?s)«(.*?)¦(.*?)»", side, text) for p, text in files.items()} for side in (r"\1", r"\2")
    ]


def hints_of(path, before, after):
    before, after = (own | others for own, others in zip((before, after), sides(UNRELATED), strict=True))
    repo = Repo(path)
    repo.commit("Start", {"pyproject.toml": SETTINGS} | before)
    repo.write(after)
    result = check_change(repo.path, CheckOptions(work_tree=True))
    return {hint.path: hint for hint in result.hints if hint.kind in ("removed-guard", "weakened-test")}


def test_a_deleted_guard_is_named_in_every_language(tmp_path):
    before = {path: text.replace("«", "").replace("»", "") for path, text in GUARDED.items()}
    after = {path: text.partition("«")[0] + text.partition("»")[2] for path, text in GUARDED.items()}
    hints = hints_of(tmp_path, before, after)
    assert {path: hint.line for path, hint in hints.items()} == {
        path: 1 + text.partition("«")[0].count("\n") for path, text in GUARDED.items()
    }
    assert (
        hints["a.py"].message == "Deletes the check on `not user.is_admin`, which led to `raise Denied(user)`"
    )


@pytest.mark.parametrize("path", KEPT)
def test_a_guard_that_moved_or_was_rewritten_is_not(tmp_path, path):
    assert hints_of(tmp_path, {path: PAY}, {path: KEPT[path]}) == {}


def test_nor_is_one_that_other_code_may_replace_or_that_guards_nothing_any_more(tmp_path):
    assert hints_of(tmp_path, *sides(NO_GUARD_IS_LOST)) == {}


def test_a_guard_may_go_with_the_condition_around_it_or_the_question_before_it(tmp_path):
    files = {
        "a.js": "function f(t, exp) {\n«  if (exp) {\n    if (t.end < now()) throw new Late()\n  }\n¦»  return t\n}\n",
        "c.js": "function h(me) {\n«  if (!me) return\n¦»  wipe(me)\n}\nfunction k() {\n  return «1¦2»\n}\n",
        "b.js": "function g(t) {\n«  const verified = verify(t)\n  if (!verified) throw new Forged()\n¦»  return t\n}\n",
    }
    assert hints_of(tmp_path, *sides(files)).keys() == files.keys()


def test_only_the_hint_on_tests_is_on_by_default(tmp_path):
    before, after = TESTS["a.test.ts"]
    cut = {"a.py": PAY.replace(GUARD, ""), "a.test.ts": after}
    assert list(hints_of(tmp_path, {"a.py": PAY, "a.test.ts": before, "pyproject.toml": ""}, cut)) == [
        "a.test.ts"
    ]


def test_a_change_that_cuts_nothing_is_not_looked_into(tmp_path, monkeypatch):
    monkeypatch.delattr(guards, "removed_guards")
    monkeypatch.delattr(weakening, "Suite")
    before = {"a.py": PAY, "tests/test_a.py": case("pay")}
    after = {"a.py": KEPT["reworded.py"], "tests/test_a.py": case("pay").replace("==", "!=") + case("more")}
    assert hints_of(tmp_path, before, after) == {}


def test_a_guard_that_is_commented_out_beside_other_edits_is_named(tmp_path):
    after = (
        PAY.replace(GUARD, "".join(f"    # {line}" for line in GUARD.splitlines(True))) + "    audit(sum)\n"
    )
    assert list(hints_of(tmp_path, {"a.py": PAY}, {"a.py": after})) == ["a.py"]


def test_a_test_that_is_switched_off_is_named_in_every_language(tmp_path):
    before, after = ({path: texts[side] for path, texts in TESTS.items()} for side in (0, 1))
    hints = hints_of(tmp_path, before, after)
    assert hints.keys() == TESTS.keys()
    assert (hints["a.test.ts"].line, hints["a.test.ts"].message) == (1, "Skips the test `pays`")


def test_a_test_that_goes_or_asserts_less_is_named_only_while_its_code_stays(tmp_path):
    names = (
        "deleted",
        "emptied",
        "thinned",
        "whole",
        "obsolete",
        "conditional",
        "helper",
    )
    before = {f"tests/test_{name}.py": "import shop\n\n\n" + case(name) for name in names}
    product = "".join(f"def {name}_total(items):\n    return items\n\n\n" for name in names)

    def edited(name, old, new):
        return {f"tests/test_{name}.py": before[f"tests/test_{name}.py"].replace(old, new)}

    after = {
        "shop.py": product.replace("def obsolete_total(items):\n    return items\n\n\n", ""),
        "tests/test_whole.py": None,
        **{
            path: text
            for name in ("deleted", "obsolete")
            for path, text in edited(name, case(name), "").items()
        },
        **edited("emptied", "    assert ", "    # assert "),
        **edited("thinned", "assert result.thinned", "assert True"),
        **edited("conditional", "def ", "@pytest.mark.skipif(WINDOWS, reason='no')\ndef "),
        **edited("helper", "assert result.helper", "look_at(result)"),
    }
    hints = hints_of(tmp_path, before | {"shop.py": product}, after)
    assert {path.removeprefix("tests/test_"): hint.message for path, hint in hints.items()} == {
        "deleted.py": "Deletes the test `test_deleted`",
        "whole.py": "Deletes the test `test_whole`",
        "emptied.py": "Removes every assertion from the test `test_emptied`",
        "thinned.py": "Removes 1 assertion from the test `test_thinned`",
    }


@pytest.mark.parametrize(
    "after",
    [
        {"tests/test_a.py": case("pay").replace("def test_pay", "def test_better")},
        {"tests/test_a.py": "", "tests/test_b.py": "def test_anew():\n    assert pay_total([])\n"},
        {"tests/test_a.py": case("pay") + "\n@pytest.mark.skip\n" + case("new")},
        {"tests/test_a.py": case("pay").replace(":\n", ':\n    code = """\n    return\n"""\n', 1)},
        {"tests/test_a.py": "@pytest.mark.skip\ndef helper(): pass\n" + case("pay")},
        {"tests/test_a.py": "", "shop.py": SHOP.replace("* 2", "* 3")},
    ],
    ids=["renamed", "replaced", "new", "quoted", "helper", "changed below"],
)
def test_a_test_that_only_seems_weaker_is_not_named(tmp_path, after):
    assert hints_of(tmp_path, {"tests/test_a.py": case("pay"), "shop.py": SHOP}, after) == {}


@pytest.mark.parametrize(("cut", "is_named"), [(1, True), (15, False)])
def test_a_skip_is_named_unless_its_feature_goes(tmp_path, cut, is_named):
    files = {
        "shop.py": "def pay_total(items):\n«" + "    step(items)\n" * cut + "¦»    return items\n",
        "tests/test_a.py": "«¦@pytest.mark.skip\n»" + case("pay"),
    }
    assert bool(hints_of(tmp_path, *sides(files))) == is_named


def test_a_test_that_may_not_have_run_is_not_named_and_an_unlike_test_excuses_nothing(tmp_path):
    files = {
        "tests/test_a.py": f"x = 1\n«@pytest.mark.skipif(\n    OLD,\n)\n{case('old')}¦»",
        "tests/test_b.py": f"x = 1\n«{case('pay')}¦»",
        "tests/test_c.py": f"x = 1\n«¦{case('ship')}»",
        "tests/test_e.py": f"«¦if OLD:\n    pytestmark = pytest.mark.skip\n»{case('tax')}",
        "tests/test_f.py": "def test_f():\n«    spare = make()\n    assert spare\n¦»    assert tip()\n",
        "tests/test_g.py": "x = 1\n«def test_idle():\n    pass\n¦»",
        "tests/test_h.py": f"x = 1\n«{case('pack')}def test_bulk():\n    assert ship_total([])\n¦»",
        "d.test.js": "it('spies', () => {\n«¦  it.only = spy()\n»  expect(run()).toBe(1)\n})\n",
    }
    assert list(hints_of(tmp_path, *sides(files))) == ["tests/test_b.py"]
