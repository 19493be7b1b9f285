"""What a run reaches beyond the calls that are written out, and what it must not be said to reach."""

import numpy as np

from faultcast.code.calls.entries import choose_entries
from faultcast.code.chain.passes import Calls, estimate_passes
from faultcast.code.chain.summary import summarise
from faultcast.code.reports.reliability import scan_sentence
from tests.code.calls.graphs import Graph, edges


def passes(project, entry):
    graph = Graph(project).whole
    entries = choose_entries(graph, [entry])
    mean = estimate_passes(Calls.of(graph, entries), entries).mean
    return {graph.nodes[at].name: mean[at] for at in np.flatnonzero(mean) if graph.nodes[at].index >= 0}


def test_imported_code_runs_once_and_not_as_a_script():
    project = {
        "app/__init__.py": "def package(): pass\npackage()\n",
        "app/cli.py": """
            from typing import TYPE_CHECKING
            from app import a, b
            if TYPE_CHECKING:
                import app.types
            def main(): pass
            if __name__ == "__main__":
                main()
            """,
        "app/a.py": "import app.b, app.shared\n",
        "app/b.py": "import app.a\nfrom .shared import setup\n",
        "app/shared.py": "def setup(): pass\ndef demo(): pass\nsetup()\nif __name__ == '__main__': demo()\n",
        "app/types.py": "def never(): pass\nnever()\n",
    }
    assert passes(project, "app/cli.py::main") == {"main": 1, "package": 1, "setup": 1}


def test_go_runs_init_of_every_file_of_every_imported_package():
    project = {
        "go.mod": "module demo\n",
        "main.go": 'package main\nimport _ "demo/plugin"\nfunc main() {}\n',
        "plugin/a.go": "package plugin\nfunc unused() {}\n",
        "plugin/b.go": "package plugin\nfunc init() { register() }\nfunc register() {}\n",
        "other/c.go": "package other\nfunc init() { never() }\nfunc never() {}\n",
    }
    assert passes(project, "main.go::main") == {"main": 1, "init": 1, "register": 1}


def test_javascript_and_ruby_run_what_they_import():
    project = {
        "main.ts": "import './a'\nimport type { T } from './b'\nimport { default as c } from './c.cjs'\n"
        "export function main() { c.go() }\n",
        "a.ts": "function setup() {}\nsetup()\n",
        "b.ts": "function never() {}\nnever()\n",
        "c.cjs": "function go() {}\nexports.go = go\n",
        "run.rb": "require 'shop/a'\ndef start; end\n",
        "lib/shop/a.rb": "def configure; end\nconfigure()\n",
    }
    assert set(passes(project, "main.ts::main")) == {"main", "setup", "go"}
    assert set(passes(project, "run.rb::start")) == {"start", "configure"}


def test_what_is_handed_to_a_framework_is_reached_by_a_guess():
    project = {
        "app/__init__.py": "",
        "app/plugin.py": "class Filter:\n    def process(self): pass\n    def _unused(self): pass\n",
        "app/cli.py": """
            import click, functools
            class Group(click.Group):
                def get_command(self): pass
            class Unused(click.Group):
                def list_commands(self): pass
            class Plain:
                def dead(self): pass
                def __getattr__(self, name): pass
            class Check:
                def check(self): pass
            @click.command()
            def routes(): pass
            @functools.cache
            def cached(): pass
            def listed(): pass
            TABLE = {"a": listed}
            PLUGINS = ["app.plugin.Filter"]
            cli, plain = Group(), Plain()
            def main(): cli.main(checks=[Check()])
            """,
    }
    guessed = {"Group.get_command", "routes", "listed", "Filter.process", "Check.check", "Plain.__getattr__"}
    assert set(passes(project, "app/cli.py::main")) == {"main", *guessed}
    assert Graph(project).guessed == Graph(project).edges


def test_a_shared_factory_and_a_shared_name_make_no_call():
    graph = Graph(
        {
            "m.py": """
        from typing import Protocol
        class Closes(Protocol):
            def close(self): ...
        def build(cls):
            made = cls()
            return made
        class Queue:
            def close(self): pass
        class Scheduler:
            def queue(self) -> Closes: return build(Queue)
            def close(self): self.queue().close()
        def main(): build(Scheduler).close()
        """
        }
    )
    assert {edge for edge in graph.edges if edge.endswith("close")} == edges("""
        m:main -> m:Scheduler.close
        m:Scheduler.close -> m:Queue.close
    """)
    assert "m:Closes.close" not in graph.public


def test_a_subclass_that_only_users_make_may_stand_where_its_base_does():
    graph = Graph(
        {
            "m.py": """
        class Field:
            def bind(self): pass
        class Inferred(Field): pass
        class List(Field):
            def bind(self): pass
        def bind_field(field): field.bind()
        def start(fields): bind_field(fields.get("a") or Inferred())
        """
        }
    )
    assert "m:bind_field -> m:List.bind" in graph.guessed
    names = [node.name for node in graph.whole.nodes]
    assert [(names[a], names[b]) for a, b in graph.whole.overrides] == [("List.bind", "Field.bind")]


def test_a_program_whose_reach_collapses_gives_no_shares():
    source = "def main(): pass\n" + "".join(f"def _f{n}(): pass\n" for n in range(40))
    graph = Graph({"m.py": source}).whole
    whole, part = (
        summarise(graph, [0.1] * 42, [1] * 42, entries=[f"m.py::{name}"]) for name in ("main", "_f1")
    )
    assert not whole.usable and "unusable" in whole.notice and "--trace" in whole.notice
    assert "%" not in scan_sentence(whole, str)
    assert part.usable and part.notice is None


def test_any_override_may_run_on_an_object_that_is_partly_unknown():
    graph = Graph(
        {
            "m.py": """
        import copy
        class Field:
            def bind(self): pass
        class List(Field):
            def bind(self): pass
        def start(): copy.Registry().get("a", Field()).bind()
        def start_too(known): (copy.Found() or Field()).bind()
        def example(): List()
        """
        }
    )
    assert "m:start_too -> m:List.bind" in graph.guessed
    assert "m:start -> m:Field.bind" in graph.edges
