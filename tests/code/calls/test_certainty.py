from tests.code.calls.graphs import Graph, edges


def test_only_a_call_that_names_its_one_function_is_certain():
    graph = Graph(
        {
            "m.py": """
        import atexit
        class Base:
            def __init__(self): self.step(); self.own()
            def step(self): return 1
            def own(self): return 1
        class Other(Base):
            def step(self): return 2
        def untyped(thing): thing.own()
        def typed(thing: Base): thing.own()
        def last(): return 1
        def main():
            untyped(Base())
            atexit.register(last)
        """
        }
    )
    assert graph.edges - graph.guessed == edges("""
        m:main -> m:untyped, m:Base.__init__
        m:Base.__init__ -> m:Base.own
        m:typed -> m:Base.own
    """)
    assert graph.guessed == edges("""
        m:Base.__init__ -> m:Base.step, m:Other.step
        m:untyped -> m:Base.own
        m:main -> m:last
    """)


def test_a_go_interface_is_a_guess_even_with_one_type_that_fits():
    graph = Graph(
        {
            "m.go": """
        package main
        type Picker interface { Select() }
        type Least struct{}
        func (l Least) Select() {}
        func open(p Picker) { p.Select() }
        func exact(l Least) { l.Select() }
        """
        }
    )
    assert graph.guessed == {"m:open -> m:Least.Select"}
    assert "m:exact -> m:Least.Select" in graph.edges
