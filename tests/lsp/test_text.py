import pytest
from hypothesis import given
from hypothesis import strategies as st

from faultcast.lsp.text import follow_lines, header_line, name_span

lines = st.lists(st.sampled_from("abcdef"), max_size=30)


@given(lines, lines)
def test_followed_lines_exist_and_keep_their_order(old, new):
    moved = follow_lines(old, new)
    places = [moved[line] for line in sorted(moved)]
    assert places == sorted(set(places))
    assert set(moved) <= set(range(len(old))) and set(places) <= set(range(len(new)))


@given(st.lists(st.integers().map(str), unique=True, max_size=30), lines, st.integers(0, 30))
def test_an_insertion_loses_no_line(old, typed, at):
    new = [*old[:at], *typed, *old[at:]]
    moved = follow_lines(old, new)
    assert [new[moved[line]] for line in range(len(old))] == old


@given(st.text(max_size=40), st.text(min_size=1, max_size=8))
def test_a_span_lies_within_its_line(line, name):
    start, end = name_span(line, name)
    assert 0 <= start <= end <= len(line)


@pytest.mark.parametrize(
    ("code", "name", "before"),
    [
        ("@Total\npublic Total Total(int a) {", "Cart.Total", "public Total "),
        ("static int\ntotal(void)", "total", ""),
        ("func (c *Cart) total() int {", "Cart.total", "func (c *Cart) "),
        ("#[inline]\nfn total_of(total: u8) {", "Cart::total_of", "fn "),
    ],
)
def test_the_name_is_found_after_annotations_and_types(code, name, before):
    text = code.split("\n")
    line = header_line(text, name, 0, len(text) - 1)
    assert (line, name_span(text[line], name)[0]) == (len(text) - 1, len(before))
