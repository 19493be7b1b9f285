"""Builders for expressions, which drop whatever is unknown."""

from collections.abc import Iterable, Sequence

from faultcast.code.source.links import facts
from faultcast.code.source.links.facts import Expression
from faultcast.code.source.syntax import words

MAX_ALTERNATIVES = 32
MAX_PATH = 24
"""Longer dotted names are cut off as unknown."""


# Generic types of the languages' standard libraries, by what a value of the type gives access to.
_WRAPPERS = words(
    "Optional Final ClassVar Annotated Awaitable Required NotRequired Promise PromiseLike Readonly"
    " Partial NonNullable Task ValueTask Nullable Box Rc Arc Option Result Ref RefMut RefCell Mutex RwLock"
    " MutexGuard Pin Cow unique_ptr shared_ptr optional"
)
_SEQUENCES = words(
    "list List set Set frozenset FrozenSet AbstractSet Sequence MutableSequence Iterable Iterator"
    " Generator AsyncIterator AsyncIterable AsyncGenerator Collection deque Deque ContextVar"
    " ReadonlyArray ReadonlySet ArrayList LinkedList HashSet TreeSet LinkedHashSet Queue ArrayDeque Stack"
    " Stream Supplier ThreadLocal AtomicReference IEnumerable IList ICollection IReadOnlyList"
    " IReadOnlyCollection ISet ImmutableArray ImmutableList Vec VecDeque BTreeSet vector array span"
    " unordered_set ContextManager Array"
)
_MAPS = words(
    "dict Dict Mapping MutableMapping defaultdict DefaultDict OrderedDict Map ReadonlyMap WeakMap Record"
    " HashMap TreeMap LinkedHashMap ConcurrentMap ConcurrentHashMap Dictionary IDictionary"
    " IReadOnlyDictionary ConcurrentDictionary Entry BTreeMap map unordered_map"
)


def member(owner: Expression, name: str) -> Expression:
    return (facts.MEMBER, owner, name)


def path(head: Expression, names: Sequence[str]) -> Expression:
    if len(names) > MAX_PATH:
        return None
    for name in names:
        head = (facts.MEMBER, head, name)
    return head


def dotted(text: str, separator: str = ".") -> Expression:
    head, *rest = (part.strip() for part in text.split(separator))
    return path(head, rest)


def last_name(expression: Expression) -> str:
    if type(expression) is str:
        return expression
    if type(expression) in (tuple, list) and expression[0] == facts.MEMBER:
        return str(expression[2])
    return ""


def either(alternatives: Iterable[Expression]) -> Expression:
    known: list[Expression] = []
    for value in alternatives:
        if type(value) is tuple and value[0] == facts.EITHER:
            known += value[1:]
        elif value is not None:
            known.append(value)
    if len(known) > 1:
        return (facts.EITHER, *known[:MAX_ALTERNATIVES])
    return known[0] if known else None


def instance(kind: Expression) -> Expression:
    return None if kind is None else (facts.INSTANCE, kind)


def each(collection: Expression) -> Expression:
    return None if collection is None else (facts.EACH, collection)


def item(collection: Expression, key: str | int | None = None) -> Expression:
    return None if collection is None else (facts.ITEM, collection, key)


def sequence_of(element: Expression) -> Expression:
    return (facts.COLLECTION, False, [element], [])


def map_of(element: Expression) -> Expression:
    return (facts.COLLECTION, True, [element], [])


def record(elements: list[Expression], keys: Sequence[str | int | None] | None = None) -> Expression:
    """A tuple or list, or with `keys` a map, whose elements can be told apart."""
    pairs = zip(elements, range(len(elements)) if keys is None else keys, strict=True)
    known = [pair for pair in pairs if pair[0] is not None and pair[0] is not facts.FOREIGN]
    if elements and not known:
        return facts.FOREIGN
    return (facts.COLLECTION, keys is not None, [pair[0] for pair in known], [pair[1] for pair in known])


def generic(kind: Expression, arguments: list[Expression]) -> Expression:
    """A value of type `kind<arguments>`. A project's own type of a standard name stays a candidate."""
    name = last_name(kind)
    own = instance(kind)
    if arguments and name in _WRAPPERS:
        return either([arguments[0], own]) if arguments[0] is not None else None
    if arguments and name in _SEQUENCES:
        return either([sequence_of(arguments[0]), own])
    if len(arguments) > 1 and name in _MAPS:
        return either([map_of(arguments[1]), own])
    return own
