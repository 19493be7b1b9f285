"""An extraction is offered only where its lines belong together."""

from faultcast.code.refactoring.steps import steps_for

REST = "\n    if a or b or c:\n        return 1\n    return 2\n"


def extractions(text, path="a.py", name="f", line=1):
    return [step for step in steps_for(path, text.encode(), name, line) if step.kind == "extract"]


def test_a_list_of_assignments_is_not_cut_in_two():
    fields = "".join(f"        self.{name} = {name} or self.default\n" for name in "abcdefgh")
    text = f"class A:\n    def __init__(self, {', '.join('abcdefgh')}):\n{fields}"
    assert extractions(text, name="A.__init__", line=2) == []


def test_lines_that_fill_a_new_variable_return_it():
    fill = "    if a and b:\n        options[1] = 1\n"
    fill += "    elif c:\n        options[2] = 2\n    else:\n        f()\n"
    [step] = extractions(f"def f(a, b, c):\n    options = {{}}\n{fill}{REST.replace('2', 'options')}")
    assert (step.start_line, step.extraction.outputs) == (2, ("options",))
    [step] = extractions(f"def f(a, b, c, options):\n{fill}{REST}")
    assert "it changes options in place" in step.message


def test_so_do_they_in_other_languages():
    text = """function f(items, limit) {
  const kept = [];
  for (const item of items) {
    if (item > limit && item < 50) {
      kept.push(item);
    }
  }
  if (limit < 0 || limit > 99 || !items) return null;
  return kept;
}
"""
    [step] = extractions(text, "a.js")
    assert (step.start_line, step.end_line, step.extraction.outputs) == (2, 7, ("kept",))


def test_a_default_value_is_read_at_once_but_a_closure_is_not():
    def loop(parameters):
        fill = "        key = 0\n        if a and b:\n            key = 1\n"
        fill += "        elif c:\n            key = 2\n"
        rest = (
            f"        key += 1\n        def get({parameters}):\n            return key\n        keep(get)\n"
        )
        return f"def f(a, b, c):\n    for a in b:\n{fill}{rest}{REST}"

    assert [step.extraction.outputs for step in extractions(loop("key=key"))] == [("key",)]
    assert extractions(loop("")) == []
