"""Each project has decoys: functions of the same name that nothing calls."""

from tests.code.calls.graphs import Graph, edges


def test_javascript_modules():
    graph = Graph(
        {
            "lib/math.js": """
                export function add() {}
                export default function total() { add(); }
                function hidden() {}
            """,
            "lib/index.js": "export * from './math.js';\nexport { default as sum } from './math';",
            "lib/decoy.js": "export function add() {}\nexport function save() {}",
            "old.js": """
                function Store() { this.open(); }
                Store.prototype.open = function () {};
                Store.prototype.save = function () { this.open(); };
                module.exports = Store;
                module.exports.make = function () { return new Store(); };
            """,
            "app.jsx": """
                import { add as plus, sum } from './lib';
                import express from 'express';
                const { make } = require('./old');
                class Base { constructor() {} draw() {} }
                class Panel extends Base {
                  constructor() { super(); this.store = make(); }
                  draw() { super.draw(); this.store.save(); return <Row />; }
                }
                const Row = () => sum();
                function list(unknown) { plus(); unknown.save(); new Panel().draw(); }
                express().get('/items', list);
            """,
        }
    )
    assert graph.edges == edges("""
        math:total -> math:add
        old:Store -> old:Store.open
        old:Store.save -> old:Store.open
        old:make -> old:Store
        app:Panel.constructor -> app:Base.constructor, old:make
        app:Panel.draw -> app:Base.draw, old:Store.save, app:Row
        app:Row -> math:total
        app:list -> math:add, app:Panel.constructor, app:Panel.draw
    """)
    assert graph.entries == {"app:list"}
    assert "math:add" in graph.public and "math:hidden" not in graph.public


def test_typescript_types_and_workspaces():
    graph = Graph(
        {
            "tsconfig.base.json": '{ // shared\n"compilerOptions": {"paths": {"@/*": ["app/src/*"],},},}',
            "app/tsconfig.json": '{"extends": "../tsconfig.base.json"}',
            "app/package.json": '{"name": "app", "bin": {"app": "dist/cli.js"}}',
            "core/package.json": '{"name": "@corp/core", "main": "dist/index.js"}',
            "core/src/index.ts": """
                export interface Repo { find(id: string): Promise<User | null>; }
                export class User { greet() {} get name() { return ''; } }
                export class Decoy { find() {} greet() {} }
            """,
            "app/src/sql.ts": """
                import { Repo } from '@corp/core';
                export class Sql implements Repo { async find(id: string) { return null; } }
            """,
            "app/src/cli.ts": """
                import type { Repo, User } from '@corp/core';
                import { Sql } from '@/sql';
                class Service {
                  constructor(private readonly repo: Repo) {}
                  async show() { const user = await this.repo.find('1'); user!.greet(); }
                  all(users: User[]) { for (const user of users) console.log(user.name); }
                }
                new Service(new Sql()).show();
            """,
        }
    )
    assert graph.edges == edges("""
        cli -> cli:Service.constructor, cli:Service.show
        cli:Service.show -> sql:Sql.find, index:User.greet
        cli:Service.all -> index:User.name
    """)
    assert graph.entries == {"cli"}


def test_ruby():
    graph = Graph(
        {
            "lib/base.rb": """
                module Shop
                  module Logging
                    def log(text); end
                  end
                  class Base
                    include Logging
                    def initialize; end
                    def self.call
                      new.call
                    end
                    def call
                      perform
                    end
                  end
                  class Store
                    def save; end
                  end
                end
                class Decoy
                  def save; end
                  def perform; end
                end
            """,
            "lib/order.rb": """
                module Shop
                  class Order < Base
                    attr_reader :store
                    def initialize
                      super
                      @store = Store.new
                    end
                    private
                    def perform
                      [1].each { |row| log(row) }
                      store.save
                    end
                  end
                end
            """,
            "run.rb": """
                def start(thing)
                  thing.save
                  Shop::Order.call
                end
                start(nil) if __FILE__ == $0
            """,
        }
    )
    assert graph.edges == edges("""
        base:Shop.Base.call -> base:Shop.Base.initialize, order:Shop.Order.initialize, base:Shop.Base.call
        base:Shop.Base.call -> order:Shop.Order.perform
        order:Shop.Order.initialize -> base:Shop.Base.initialize
        order:Shop.Order.perform -> base:Shop.Logging.log, base:Shop.Store.save
        run:start -> base:Shop.Base.call
        run -> run:start
    """)
    assert graph.entries == {"run"}
    assert "order:Shop.Order.perform" not in graph.public


def test_php():
    graph = Graph(
        {
            "src/store.php": r"""<?php
                namespace App\Data;
                interface Store { public function save(): Row; }
                class Row { public function id() {} }
                trait Logs { protected function log() {} }
                class Sql implements Store {
                    use Logs;
                    public function __construct() {}
                    public static function open(): static { return new static(); }
                    public function save(): Row { $this->log(); return new Row(); }
                }
                function helper() {}
            """,
            "src/decoy.php": r"<?php namespace Other; class Sql { function save() {} } function helper() {}",
            "src/web.php": r"""<?php
                namespace App\Web;
                use App\Data\{Store, Sql as Database};
                use function App\Data\helper;
                class CartController {
                    /** @var \App\Data\Row[] */
                    private $rows;
                    public function __construct(private Store $store) {}
                    public function show($unknown) {
                        $this->store->save();
                        $unknown->save();
                        Database::open();
                        helper();
                        usort($this->rows, [$this, 'compare']);
                    }
                    private function compare() { foreach ($this->rows as $row) { $row->id(); } }
                }
            """,
        }
    )
    assert graph.edges == edges("""
        store:Sql.open -> store:Sql.__construct
        store:Sql.save -> store:Logs.log
        web:CartController.show -> store:Sql.save, store:Sql.open, store:helper, web:CartController.compare
        web:CartController.compare -> store:Row.id
    """)
    assert graph.entries == {"web:CartController.show"}
