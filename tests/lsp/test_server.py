import re

import pytest
from lsprotocol import types

from faultcast.output.terminal import percent
from tests.code_samples import plain, tangled
from tests.lsp.editor import Editor
from tests.processes import loading
from tests.support import Repo, faultcast_json

CART = plain("size") + "\n\n" + tangled("total", 25)
WORSE = plain("size") + "\n\n" + tangled("total", 120)
TOTAL = 4


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    repo = Repo(tmp_path_factory.mktemp("größe und 数") / "shop")
    repo.commit("Add the cart", {"cart.py": CART.replace("total = 0", "total = 1"), ".gitignore": "out/\n"})
    repo.commit("Fix crash, see ![x](http://example.invalid/x) <b>", {"cart.py": CART}, author="Other")
    return repo


@pytest.fixture(scope="module")
def editor(shop):
    with Editor(shop.path) as running:
        yield running


@pytest.fixture
def cart(editor):
    editor.open("cart.py")
    yield "cart.py"
    editor.close("cart.py")


def test_a_saved_file_shows_the_risks_and_reasons_of_a_scan(editor, shop, cart):
    scanned = {function["name"]: function for function in faultcast_json("scan", shop.path)["functions"]}
    titles = editor.titles(cart)
    assert titles[0] == f"risk {percent(scanned['size']['risk'])}"
    assert titles[TOTAL].startswith(f"risk {percent(scanned['total']['risk'])} · flagged")
    (found,) = editor.diagnostics(cart)
    assert (found.code, found.severity) == ("risky", types.DiagnosticSeverity.Information)
    assert found.range == types.Range(types.Position(TOTAL, 4), types.Position(TOTAL, 9))
    assert editor.click(editor.lenses(cart)[1]) == found.message


def test_the_hover_gives_history_as_text_and_leaves_the_body_to_others(editor, cart):
    hover = editor.hover(cart, TOTAL, 6)
    assert "2 changes by 2 authors, 1 fix" in hover.replace("\\", "")
    assert "![x](http://example.invalid/x) <b>" in hover.replace("\\", "")
    assert not re.search(r"(?<!\\)[<\[]|://", hover)
    assert editor.hover(cart, TOTAL + 3) is None
    assert editor.hover(cart, 10_000, 10_000) is None


def test_unsaved_text_gets_the_warnings_that_a_check_would_give(editor, shop, cart):
    text = WORSE + tangled("refund")
    editor.type(cart, text)
    spots = [item for item in editor.diagnostics(cart) if item.code == "spot"]
    assert 0 < len(spots) <= 5 and "changes like this needed a fix" in spots[0].message
    assert all(item.range.start.line > CART.count("\n") - 3 for item in spots)
    found = [item for item in editor.diagnostics(cart) if item.code != "spot"]
    assert {item.severity for item in found} == {types.DiagnosticSeverity.Warning}
    assert "(was " in editor.titles(cart)[TOTAL]
    shop.write({cart: text})
    findings = faultcast_json("check", cwd=shop.path, expect=1)["findings"]
    shop.write({cart: CART})
    assert sorted((item.code, item.message.split(":")[0]) for item in found) == sorted(
        (finding["rule"], finding["message"]) for finding in findings
    )
    editor.type(cart, CART)
    assert editor.codes(cart) == [(TOTAL, "risky")]


def test_a_renamed_function_keeps_its_history(editor, cart):
    editor.type(cart, CART.replace("def total", "def amount"))
    assert editor.codes(cart) == [(TOTAL, "risky")]
    assert "1 fix" in editor.hover(cart, TOTAL)


def test_an_ignore_comment_needs_a_reason(editor, cart):
    editor.type(cart, WORSE.replace("def total", "# faultcast: ignore\ndef total"))
    assert (TOTAL, "bad-ignore") in editor.codes(cart)
    editor.type(cart, WORSE.replace("def total", "# faultcast: ignore a table of prices\ndef total"))
    assert editor.diagnostics(cart) == []
    assert editor.titles(cart)[TOTAL + 1].endswith("ignored")


@pytest.mark.parametrize("begun", ["def half(a,\n", 'note = """\n', "x = [(\n", "class\n"])
def test_half_written_code_keeps_the_marks_and_moves_them(editor, cart, begun):
    risk = editor.titles(cart)[TOTAL]
    editor.type(cart, begun + CART)
    assert editor.codes(cart) == [(TOTAL + 1, "risky")]
    assert editor.titles(cart)[TOTAL + 1] == f"{risk} · as last parsed"
    editor.type(cart, "\n\n" + CART)
    assert editor.titles(cart)[TOTAL + 2] == risk


def test_a_burst_of_keys_is_answered_for_its_last_text(editor, cart):
    before = len(editor.published(cart))
    word = plain("typed")
    for length in range(len(word) + 1):
        editor.type(cart, word[:length] + "\n" + CART)
    assert list(editor.titles(cart)) == [0, 3, TOTAL + 3]
    assert len(editor.published(cart)) - before < len(word) / 2


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_lines_are_counted_as_the_protocol_counts_them(editor, ending):
    editor.open("lines.py", f"\ufeffnote = '\u2028 \x85'\n\f\n@cache\n{plain('f')}".replace("\n", ending))
    assert list(editor.titles("lines.py")) == [3]
    editor.close("lines.py")


WIDE = 'const a = "é😀"; function größe(x) { return x; } function 数(x) { if (x) { return 1; } }\n'


def assert_wide_positions(editor, codec, unit):
    def units(text):
        return len(text.encode(codec)) // unit

    editor.open("wide.js", WIDE)
    spans = [(lens.range.start.character, lens.range.end.character) for lens in editor.lenses("wide.js")]
    starts = {name: units(WIDE[: WIDE.index(name)]) for name in ("größe", "数")}
    assert spans == [(start, start + units(name)) for name, start in starts.items()]
    assert "complexity 1" in editor.hover("wide.js", 0, starts["数"] - 1)
    assert "complexity 2" in editor.hover("wide.js", 0, starts["数"])


def test_positions_count_utf_16_units_by_default(editor):
    assert_wide_positions(editor, "utf-16-le", 2)
    assert editor.hints("wide.js", 0, 1) == []


def test_an_editor_with_utf_8_positions_no_lenses_and_no_git(tmp_path):
    with Editor(tmp_path, encoding="utf-8", lenses=False, options={"diagnostics": "off"}) as editor:
        assert editor.capabilities.position_encoding == "utf-8"
        assert_wide_positions(editor, "utf-8", 1)
        ends = [hint.position.character for hint in editor.hints("wide.js", 0, 1)]
        assert ends == [len(WIDE.encode()) - 1] * 2
        editor.open("cart.py", CART)
        assert editor.codes("cart.py") == []
        assert [hint.label for hint in editor.hints("cart.py", 3, 9)] == [editor.titles("cart.py")[TOTAL]]


@pytest.mark.parametrize("name", ["notes.txt", "tests/test_cart.py", "out/cart.py", "../elsewhere.py"])
def test_what_a_scan_leaves_out_is_left_alone(editor, name):
    editor.open(name, tangled("f"))
    assert (editor.codes(name), editor.titles(name)) == ([], {})


def test_tests_inside_a_product_file_get_no_lens(editor):
    editor.open("lib.rs", "fn f() {}\n#[cfg(test)]\nmod tests {\n    #[test]\n    fn g() {}\n}\n")
    assert list(editor.titles("lib.rs")) == [0]


def test_commits_and_settings_made_outside_the_editor_take_effect(repo):
    repo.commit("Start", {"cart.py": plain("size")})
    with Editor(repo.path, options={"lenses": "loud"}) as editor:
        editor.open("cart.py", CART)
        assert "initialization options are wrong" in editor.messages.pop()
        assert editor.codes("cart.py") == [(TOTAL, "flagged")]
        repo.commit("Add the total", {"cart.py": CART})
        editor.wait(lambda: editor.codes("cart.py") == [(TOTAL, "risky")])
        repo.write({"faultcast.toml": "treshold = 1\n"})
        editor.wait(lambda: editor.messages)
        assert "Did you mean 'threshold'?" in editor.messages[0]
        repo.write({"faultcast.toml": "threshold = 1\n"})
        editor.wait(lambda: editor.titles("cart.py"))
        assert editor.codes("cart.py") == []


CRASHES = """
import os, sys, time
if "-c" in sys.orig_argv:
    from faultcast.code.source import analysis
    real = analysis.analyse
    def analyse(name, code, **options):
        if b"crash" in code:
            os.abort()
        if b"hang" in code:
            time.sleep(600)
        return real(name, code, **options)
    analysis.analyse = analyse
"""


def test_a_parser_that_crashes_or_hangs_costs_one_answer(tmp_path):
    with Editor(tmp_path, env=loading(CRASHES, tmp_path)) as editor:
        editor.open("a.py", plain("f"))
        for fault in ("crash", "hang"):
            editor.type("a.py", f"{fault} = 1\n" + plain("f"))
            assert editor.titles("a.py")[1].endswith("as last parsed")
        editor.type("a.py", plain("f") + plain("g"))
        assert list(editor.titles("a.py")) == [0, 2]
