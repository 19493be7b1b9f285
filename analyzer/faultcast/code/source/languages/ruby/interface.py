"""Ruby's classes and methods, and the uses that name one for certain."""

import re
from collections.abc import Collection, Iterator
from typing import Literal

from tree_sitter import Node

from faultcast.code.source.interfaces.model import (
    CLASS_SIDE,
    INHERITED,
    MADE,
    OBJECT,
    SUBCLASS,
    Definition,
    Reference,
    Use,
)
from faultcast.code.source.interfaces.reader import (
    DEEPEST,
    Reader,
    around,
    enclosing,
    is_field,
    line_of,
    members_of,
    parts,
)
from faultcast.code.source.interfaces.signatures import Arguments, Parameter, Signature
from faultcast.code.source.syntax import field_text, is_a, own_name, text_of, words

_BRANCHES = "if unless then else elsif begin if_modifier unless_modifier"
_PARAMETERS = "method_parameters block_parameters lambda_parameters destructured_parameter"
_MAKES_METHODS = (
    rb"method_missing|define_(singleton_)?method|(class|module)_eval|\bprepend [A-Z]|\bdelegate\b"
)
_CHANGES_SELF = words("instance_eval instance_exec class_eval class_exec module_eval new define_method")
_OWN_CLASSES = words(
    "Addrinfo ArgumentError Array Base64 BasicObject BasicSocket Benchmark BigDecimal Binding CGI CSV Class "
    "Comparable Complex Data Date DateTime Delegator Digest Dir ERB Encoding Enumerable Enumerator Errno Etc "
    "Exception FalseClass Fiber File FileUtils Float Forwardable GC Gem Hash IO IOError IPAddr IPSocket "
    "Integer JSON Kernel LoadError Logger Marshal MatchData Math Method Module Monitor Mutex NameError Net "
    "NilClass NoMethodError Numeric Object ObjectSpace Open3 OpenSSL OpenStruct OptionParser Pathname Proc "
    "Process Psych Queue Random Range Rational Regexp Resolv RuntimeError SecureRandom Set Shellwords Signal "
    "SimpleDelegator Singleton Socket StandardError String StringIO StringScanner Struct Symbol TCPServer "
    "TCPSocket Tempfile Thread Time Timeout TrueClass TypeError UDPSocket UNIXServer UNIXSocket URI YAML Zlib"
)
"""Of the core and the standard library. Reopening one looks the same as defining it."""


class RubyReader(Reader):
    declares = r"(^def|(class|module)) +([A-Za-z0-9_]*::)*"
    made_later = rb"(?<!:):%s(?![\w?!])|\balias +%s\b|\b%s +=[^=].*\b(?:Class|Struct|Data)\b|::%s +=[^=]"
    constructor = "initialize"
    has_class_side = True
    built_in = _OWN_CLASSES | words(
        "to_s inspect hash eql? equal? dup clone freeze frozen? nil? is_a? kind_of? instance_of? "
        "respond_to? send class method methods name new allocate tap then display puts print p pp "
        "warn raise fail format sprintf printf open sleep system exec spawn fork exit abort trap "
        "select loop rand require load lambda proc catch throw test gets binding caller extend "
        "to_enum object_id itself inherited included extended"
    )
    import_words = ("require_relative",)
    library_manifest = r".*\.gemspec"
    functions = "method singleton_method class module program"

    @staticmethod
    def may_be_a_librarys(name: str) -> bool:
        return True

    # Definitions.

    def read_definitions(self) -> None:
        top = self.define("", self.root)
        top.members = {}
        self._read_body(top, self.root, "", "")
        self.shared += top.members.items()

    def _read_body(self, owner: Definition, body: Node | None, prefix: str, side: str) -> None:
        visibility: Literal["public", "internal"] = "public"
        sides, pending = [side], parts(body)[::-1]
        while pending:
            node = pending.pop()
            word = text_of(node) if node.type == "identifier" else field_text(node, "method")
            arguments = parts(node.child_by_field_name("arguments"))
            if is_a(node, _BRANCHES):
                pending += parts(node)[::-1]
            elif is_a(node, "class module") and prefix.count("::") < DEEPEST:
                self._class(node, prefix)
            elif node.type == "singleton_class" and field_text(node, "value") == "self" and not side:
                self._read_body(owner, node.child_by_field_name("body"), prefix, CLASS_SIDE)
            elif is_a(node, "method singleton_method"):
                method = self.define(own_name(node), node)
                method.signature = _signature(node)
                is_marked = node.parent is not None and node.parent.type == "argument_list"
                method.visibility = "internal" if is_marked else visibility
                for each in sides if node.type == "method" else [CLASS_SIDE]:
                    self.add(owner, method, each + method.name)
            elif node.type == "assignment" and parts(node)[0].type == "constant":
                self.shared.append(
                    (prefix + field_text(node, "left"), self.define(field_text(node, "left"), node))
                )
            elif word == "include" and not side:
                owner.bases[:0] = [self._reference(each) for each in arguments]
            elif word == "module_function" or text_of(node) == "extend self":
                sides = ["", CLASS_SIDE]
            elif word in ("private", "protected", "public") and not arguments:
                visibility = "public" if word == "public" else "internal"
            elif word in ("attr_reader", "attr_accessor"):
                for symbol in arguments:
                    attribute = self.define(text_of(symbol).lstrip(":"), symbol)
                    attribute.signature, attribute.visibility = Signature(gathers_names=True), visibility
                    self.add(owner, attribute, side + attribute.name)
            else:
                owner.is_open |= word in ("extend", "include")
                pending += [each for each in arguments if is_a(each, "method singleton_method")]

    def _class(self, node: Node, prefix: str) -> None:
        written = own_name(node)
        name = written[2:] if written.startswith("::") else prefix + written
        definition = self.define(name.rpartition("::")[2], node)
        definition.members, definition.is_mixin = {}, node.type == "module"
        definition.bases += map(self._reference, parts(node.child_by_field_name("superclass")))
        definition.is_open = re.search(_MAKES_METHODS, node.text or b"") is not None
        self.shared.append((name, definition))
        self.add_class(node, definition, Reference("shared", (name,)))
        self._read_body(definition, node.child_by_field_name("body"), f"{name}::", "")

    # Uses.

    def imports_at(self, word: Node) -> Iterator[Use]:
        for argument in parts(word.parent and word.parent.child_by_field_name("arguments")):
            if re.fullmatch(r"""['"][\w./-]+['"]""", text_of(argument)):
                yield Use(line_of(word), Reference("module", (f"./{text_of(argument)[1:-1]}",)), "import")

    def use_at(self, name: Node) -> Use | None:
        parent = name.parent
        if parent is None or (is_field(name, "name") and parent.type != "scope_resolution"):
            return None
        if name.type == "constant":
            return self._constant_use(parent if is_field(name, "name") else name)
        if is_field(name, "method"):
            reference = self._method(parent.child_by_field_name("receiver"), name)
            is_assigned = is_field(parent, "left") and parent.parent and parent.parent.type == "assignment"
            arguments = _arguments(parent)
            return Use(line_of(name), reference, "call", arguments) if reference and not is_assigned else None
        if name.type != "identifier" or self.binders(name) or parent.type == "alias":
            return None
        reference = self._method(None, name)
        return reference and Use(line_of(name), reference, "call", Arguments())

    def uses(self, words: Collection[str]) -> Iterator[Use]:
        """`super` calls a method without naming it."""
        yield from super().uses(words)
        for node in self.occurrences(["super"]):
            method, receiver = enclosing(node, "method singleton_method"), self._receiver(node)
            if method and receiver and node.parent and is_field(node, "method") and own_name(method) in words:
                reference = receiver.then(INHERITED, own_name(method))
                if node.parent.child_by_field_name("arguments"):
                    yield Use(line_of(node), reference, "call", _arguments(node.parent))

    def _constant_use(self, node: Node) -> Use | None:
        reference, call = self._reference(node), node.parent
        if reference is None or call is None or is_field(node, "name") or is_field(node, "left"):
            return None
        if is_field(node, "receiver") and field_text(call, "method") == "new":
            return Use(line_of(node), reference, "call", _arguments(call))
        return Use(line_of(node), reference, "use")

    def expects_failure(self, node: Node) -> bool:
        failures = r"\b(Argument|NoMethod|Name|Load)Error\b"
        if node.type == "call" and re.search(r"raise", field_text(node, "method")):
            return re.search(failures, text_of(node)) is not None
        rescues = (each for each in node.named_children if each.type == "rescue")
        return (
            text_of(node).startswith("defined?")
            if node.type == "unary"
            else any(re.search(failures, field_text(each, "exceptions")) for each in rescues)
        )

    def scope_bound_by(self, name: Node) -> Node | None:
        parent = name.parent
        if parent is None or name.type != "identifier":
            return None
        is_bound = (
            is_a(parent, _PARAMETERS, "left_assignment_list exception_variable rest_assignment")
            or (is_field(name, "name") and parent.type.endswith("_parameter"))
            or (is_field(name, "left") and is_a(parent, "assignment operator_assignment"))
            or is_field(name, "pattern")
        )
        return self.function_around(name) if is_bound else None

    def _method(self, receiver: Node | None, name: Node) -> Reference | None:
        if receiver is None and enclosing(name, "class module") is None:
            is_in_block = enclosing(name, "block do_block") is not None
            return None if is_in_block else Reference("shared", (text_of(name),))
        owner = self._reference(receiver) if receiver else self._receiver(name)
        return owner and owner.then(text_of(name))

    def _reference(self, node: Node, depth: int = 0) -> Reference | None:
        if is_a(node, "constant scope_resolution") and re.fullmatch(r"(::|[A-Z]\w*)+", name := text_of(node)):
            nesting = (each for each in around(node) if each.id in self.classes)
            prefixes = [f"{self.classes[each.id][0].roots[0]}::" for each in nesting if name[0] != ":"]
            return Reference("shared", tuple(prefix + name.lstrip(":") for prefix in [*prefixes, ""]))
        if node.type == "self":
            return self._receiver(node)
        if depth > DEEPEST:
            return None
        if (receiver := node.child_by_field_name("receiver")) and field_text(node, "method") == "new":
            made = self._reference(receiver, depth + 1)
            return made and made.then(MADE)
        binders = self.binders(node) if node.type == "identifier" else []
        assignment = binders[0].parent if len(binders) == 1 else None
        value = assignment and assignment.type == "assignment" and assignment.child_by_field_name("right")
        return self._reference(value, depth + 1) if value else None

    def _receiver(self, node: Node) -> Reference | None:
        """`self`, unless a block may run with another."""
        method, is_of_class = None, False
        for each in around(node):
            if each.id in self.classes:
                place, definition = self.classes[each.id]
                is_own = method and any(m.line == line_of(method) for m in members_of(definition).values())
                return place.then(SUBCLASS if is_of_class else OBJECT) if is_own else None
            if (
                is_a(each, "block do_block")
                and each.parent
                and field_text(each.parent, "method") in _CHANGES_SELF
            ):
                return None
            method = method or (each if is_a(each, "method singleton_method") else None)
            is_of_class |= is_a(each, "singleton_method singleton_class")
        return None


def _signature(method: Node) -> Signature:
    nodes = parts(method.child_by_field_name("parameters"))
    kinds = {each.type for each in nodes}
    parameters = tuple(
        Parameter(
            own_name(each) or text_of(each),
            each.child_by_field_name("value") is None,
            by_position=each.type != "keyword_parameter",
            by_name=each.type == "keyword_parameter",
        )
        for each in nodes
        if is_a(each, "identifier destructured_parameter optional_parameter keyword_parameter")
    )
    takes_more = bool(kinds & {"splat_parameter", "forward_parameter"})
    takes_any_name = bool(kinds & {"hash_splat_parameter", "forward_parameter"})
    return Signature(parameters, takes_more, takes_any_name, gathers_names=True)


def _arguments(call: Node) -> Arguments:
    listed = [each for each in parts(call.child_by_field_name("arguments")) if each.type != "block_argument"]
    given = [each for each in listed if not is_a(each, "splat_argument hash_splat_argument forward_argument")]
    names = tuple(field_text(each, "key").strip(":'\"") for each in given if each.type == "pair")
    return Arguments(len(given) - len(names), names, len(given) < len(listed))


READER = RubyReader
