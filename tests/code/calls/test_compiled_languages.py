"""Each project has decoys: functions of the same name that nothing calls."""

from tests.code.calls.graphs import Graph, edges


def test_java():
    graph = Graph(
        {
            "geo/Shape.java": "package geo; public interface Shape { double area(); }",
            "geo/Circle.java": """
                package geo;
                public class Circle extends Base implements Shape {
                    private int size;
                    public Circle() { super(1); }
                    public double area() { return size(); }
                    public static Circle unit() { return new Circle(); }
                }
                class Base { Base(int size) {} int size() { return 0; } }
            """,
            "other/Decoy.java": "package other; public class Decoy { public double area() { return 0; } }",
            "app/Main.java": """
                package app;
                import geo.*;
                import java.util.List;
                import static geo.Circle.unit;
                public class Main {
                    public static void main(String[] arguments) { var circle = unit(); circle.area(); }
                    void sum(List<Shape> shapes) { shapes.forEach(shape -> shape.area()); }
                    void later(List<String> names) { names.forEach(this::show); }
                    void show(String name) {}
                }
            """,
        }
    )
    assert graph.edges == edges("""
        Circle:Circle.Circle -> Circle:Base.Base
        Circle:Circle.area -> Circle:Base.size
        Circle:Circle.unit -> Circle:Circle.Circle
        Main:Main.main -> Circle:Circle.unit, Circle:Circle.area
        Main:Main.sum -> Circle:Circle.area
        Main:Main.later -> Main:Main.show
    """)
    assert graph.entries == {"Main:Main.main"}


def test_overloads_are_told_apart_by_count_and_by_type():
    source = """
        class A {
            void put(Cat cat) {}
            void put(Dog dog) {}
            void put(Dog dog, int count) {}
            void use(Dog dog) { put(dog); }
        }
        class Cat {}
        class Dog {}
    """
    graph = Graph({"A.java": source}).whole
    assert [graph.nodes[call.callee].index for call in graph.calls] == [1]


def test_csharp():
    graph = Graph(
        {
            "Store.cs": """
                namespace Shop.Data;
                public interface IStore { Task<Row> Load(int id = 0); }
                public class Row { public int Id => 1; public void Touch() {} }
                public partial class Sql : IStore { public Task<Row> Load(int id = 0) { return Query(); } }
                public static class Extras {
                    public static void Print(this Row row) {}
                    public static void Shout(this string text) {}
                    public static void Trim(this List<string> texts) {}
                }
            """,
            "Query.cs": "namespace Shop.Data { partial class Sql { Task<Row> Query() { return null; } } }",
            "Decoy.cs": "namespace Other { class Row { public void Touch() {} } }",
            "Program.cs": """
                using Shop.Data;
                namespace Shop {
                    class Base { public Base(int size) {} protected virtual void Run() {} }
                    class Program : Base {
                        private readonly IStore _store;
                        Program() : base(1) {}
                        static void Main() { Program program = new(); program.Run(); }
                        protected override async void Run() {
                            base.Run();
                            var row = await _store.Load();
                            row?.Touch();
                            row.Print();
                            "a".Shout();
                            "a".Trim();
                            Console.WriteLine(row.Id);
                        }
                    }
                }
            """,
        }
    )
    assert graph.edges == edges("""
        Store:Sql.Load -> Query:Sql.Query
        Program:Program.Program -> Program:Base.Base
        Program:Program.Main -> Program:Program.Program, Program:Program.Run
        Program:Program.Run -> Program:Base.Run, Store:Sql.Load, Store:Row.Touch, Store:Extras.Print
        Program:Program.Run -> Store:Row.Id, Store:Extras.Shout
    """)
    assert graph.entries == {"Program:Program.Main"}


def test_go():
    graph = Graph(
        {
            "go.mod": "module example.org/shop\n",
            "store/store.go": """
                package store
                type Saver interface { Save(id int) error }
                type base struct{}
                func (b *base) Close() {}
                type Sql struct { base }
                func (s *Sql) Save(id int) error { return nil }
                type Decoy struct{}
                func (d Decoy) Save() error { return nil }
            """,
            "store/open.go": "package store\nfunc Open() (*Sql, error) { return &Sql{}, nil }\n",
            "main.go": """
                package main
                import ("net/http"; db "example.org/shop/store")
                type command struct { run func() }
                func list() {}
                func index(w http.ResponseWriter, r *http.Request) {}
                func report() {}
                func saveAll(savers []db.Saver) { for _, saver := range savers { saver.Save(1) } }
                func main() {
                    sql, err := db.Open()
                    if err != nil { report() }
                    defer sql.Close()
                    http.HandleFunc("/", index)
                    chosen := command{run: list}
                    chosen.run()
                }
            """,
        }
    )
    assert graph.edges == edges("""
        main:saveAll -> store:Sql.Save
        main:main -> open:Open, main:report, store:base.Close, main:list
    """)
    assert graph.weights["main:main -> main:report"] == 0.05
    assert graph.entries == {"main:main", "main:index"}


def test_c():
    graph = Graph(
        {
            "src/util.h": """
                #define CHECK(x) do { if (!(x)) fail(#x); } while (0)
                typedef void handler(void);
                struct command { const char *name; handler *run; };
                static inline int twice(int x) { return x * 2; }
            """,
            "src/util.c": "static void helper(void) {}\nvoid fail(const char *why) { helper(); }\n",
            "tools/decoy.c": "void fail(const char *why) {}\nstatic void secret(void) {}\n",
            "src/main.c": """
                static void helper(void) {}
                static void get(void) {}
                static struct command table[] = { {"get", get} };
                int main(void) {
                    struct command *found = &table[0];
                    helper(); secret(); CHECK(twice(1));
                    found->run();
                }
            """,
        }
    )
    assert graph.edges == edges("""
        util:fail -> util:helper
        main:main -> main:helper, util:fail, util:twice, main:get
    """)
    assert graph.entries == {"main:main"}


def test_cpp():
    graph = Graph(
        {
            "shape.hpp": """
                namespace geo {
                class Shape { public: Shape(int id) {} virtual double area() const = 0; };
                class Circle : public Shape {
                 public:
                  Circle();
                  double area() const override;
                  double square(int power = 2) const;
                };
                template <typename T> T clamp(T value) { return value; }
                }
                struct Decoy { double area() { return 0; } };
            """,
            "circle.cpp": """
                namespace geo {
                Circle::Circle() : Shape(1) {}
                double Circle::area() const { return square(); }
                double Circle::square(int power) const { return clamp<int>(power); }
                }
            """,
            "main.cpp": """
                using namespace geo;
                namespace { void sum(const std::vector<std::unique_ptr<Shape>>& all) {
                  for (const auto& shape : all) shape->area();
                } }
                int main() { auto circle = std::make_unique<geo::Circle>(); circle->square(3); sum({}); }
            """,
        }
    )
    assert graph.edges == edges("""
        circle:Circle.Circle -> shape:Shape.Shape
        circle:Circle.area -> circle:Circle.square
        circle:Circle.square -> shape:clamp
        main:sum -> circle:Circle.area
        main:main -> circle:Circle.Circle, circle:Circle.square, main:sum
    """)


def test_rust():
    graph = Graph(
        {
            "Cargo.toml": '[package]\nname = "geo-kit"\n',
            "src/lib.rs": """
                mod circle;
                pub use circle::{self as round, Circle};
                pub trait Shape { fn area(&self) -> f64; fn twice(&self) -> f64 { self.area() * 2.0 } }
                pub struct Decoy;
                impl Decoy { fn area(&self) -> f64 { 0.0 } }
                fn check() {}
            """,
            "src/circle.rs": """
                use super::*;
                pub struct Circle { radius: Radius }
                struct Radius(f64);
                impl Radius { fn get(&self) -> f64 { self.0 } }
                impl Circle {
                    pub fn new() -> Option<Self> { crate::check(); None }
                    fn radius(&self) -> f64 { self.radius.get() }
                }
                impl Shape for Circle { fn area(&self) -> f64 { self.radius() } }
            """,
            "src/main.rs": """
                use geo_kit::{Circle, Shape};
                fn largest<S: Shape>(shapes: &[S]) { shapes.iter().map(|shape| shape.area()); }
                fn main() {
                    if let Some(circle) = Circle::new() { println!("{}", circle.twice()); }
                }
            """,
        }
    )
    assert graph.edges == edges("""
        lib:Shape.twice -> circle:Circle.area
        circle:Circle.new -> lib:check
        circle:Circle.radius -> circle:Radius.get
        circle:Circle.area -> circle:Circle.radius
        main:largest -> circle:Circle.area
        main:main -> circle:Circle.new, lib:Shape.twice
    """)
    assert graph.entries == {"main:main"}


def test_a_go_handler_is_an_entry_point_only_in_a_program():
    library = {"web/web.go": "package web\ntype T struct{}\nfunc (t T) ServeHTTP() {}\n"}
    assert Graph(library).entries == set()
    assert len(Graph({**library, "main.go": "package main\nfunc main() {}\n"}).entries) == 2


def test_a_rust_method_called_through_its_trait():
    source = "struct S; trait T { fn t(); } impl T for S { fn t() {} } fn f() { <S as T>::t() }"
    assert Graph({"lib.rs": source}).edges == {"lib:f -> lib:S.t"}
