"""Lists, maps and tuples as values, and the standard methods that give their elements back."""

from faultcast.code.source.links.facts import Expression
from faultcast.code.source.links.model import (
    OUTSIDE,
    Accessor,
    Cell,
    Cells,
    CodeBlock,
    Collection,
    Value,
    constant,
)
from faultcast.code.source.syntax import words

# Lower case, without underscores: the languages differ mostly in spelling.
_GIVE_ELEMENT = words(
    "get pop popleft setdefault shift at find first last front back peek poll next remove fetch getfirst"
    " getlast getordefault computeifabsent firstordefault lastordefault single singleordefault dequeue"
    " getvalue getmut popfront popback enter aenter sample detect orelse orelsethrow"
)
_GIVE_ELEMENTS = words(
    "values valuesmut copy clone slice filter concat sort sorted reverse reversed rev iterator stream"
    " iter itermut intoiter drain cloned collect where tolist toarray orderby distinct skip take select"
    " reject sortby uniq compact dup toa findfirst findany"
)


class Containers:
    def __init__(self) -> None:
        self._literals: dict[int, Collection] = {}
        self._kept: list[Expression] = []  # So that no other expression gets the same id.
        self._methods: dict[tuple[Collection, str], Value] = {}

    def literal(self, block: CodeBlock, expression: Expression) -> Collection:
        """One collection for each place in the source that makes or declares one."""
        collection = self._literals.get(id(expression))
        if collection is None:
            _, is_map, elements, keys = expression
            collection = self._literals[id(expression)] = Collection(is_map)
            self._kept.append(expression)
            for element, key in zip(elements, keys or [None] * len(elements), strict=True):
                for cell in self.homes(collection, key):
                    cell.add_source(block, element)
        return collection

    @staticmethod
    def homes(collection: Collection, key: str | int | None) -> Cells:
        """The cells that an element stored under the key goes to."""
        if key is None:
            return collection.elements, collection.unkeyed
        if key not in collection.keyed:
            collection.keyed[key] = Cell()
        return collection.elements, collection.keyed[key]

    def item(self, collection: Collection, key: str | int | None) -> Cells:
        if key is None:
            return (collection.elements,)
        return self.homes(collection, key)[1], collection.unkeyed

    def method(self, collection: Collection, name: str) -> Value:
        found = self._methods.get((collection, name))
        if found is None:
            found = self._methods[collection, name] = _method(collection, name)
        return found


def _method(collection: Collection, name: str) -> Value:
    plain = name.lower().replace("_", "").removesuffix("()")
    if name == "Values":
        return Collection(False, collection.elements)
    if plain in _GIVE_ELEMENT:
        return Accessor(collection.elements)
    if plain in _GIVE_ELEMENTS and name != "Select":
        stays_map = collection.is_map and not plain.startswith("values")
        return Accessor(constant(Collection(stays_map, collection.elements)))
    if plain == "entryset":
        return Accessor(constant(Collection(False, constant(collection))))
    if plain in ("items", "entries", "enumerate"):
        pair = Collection(False)
        pair.keyed[1] = collection.elements
        return Accessor(constant(Collection(False, constant(pair))))
    return OUTSIDE
