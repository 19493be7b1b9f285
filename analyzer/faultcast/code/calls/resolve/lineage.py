"""The order in which base classes are searched. Cycles are harmless."""

from faultcast.code.source.links.model import Space

MAX_RELATIVES = 2000
"""Bounds the ancestors and the descendants followed from one class."""


def lineage(space: Space, keep: bool) -> list[Space]:
    """The space, then its bases from left to right, each before its own bases (as C3 orders them)."""
    if space.lineage is not None:
        return space.lineage
    order: list[Space] = []
    seen = {space}
    stack = [(space, reversed(space.bases))]
    while stack:
        current, bases = stack[-1]
        base = next(bases, None)
        if base is None:
            order.append(current)
            stack.pop()
        elif base not in seen and len(seen) < MAX_RELATIVES:
            seen.add(base)
            stack.append((base, reversed(base.bases)))
    order.reverse()
    if keep:
        space.lineage = order
    return order


def descendants(space: Space) -> list[Space]:
    if space.descendants is None:
        found, seen = [space], {space}
        for current in found:
            for subtype in current.subtypes:
                if subtype not in seen and len(seen) < MAX_RELATIVES:
                    seen.add(subtype)
                    found.append(subtype)
        space.descendants = found[1:]
    return space.descendants
