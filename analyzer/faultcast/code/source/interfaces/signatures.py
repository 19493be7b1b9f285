"""Whether a call's arguments fit a function's parameters."""

from typing import NamedTuple


class Parameter(NamedTuple):
    name: str
    is_required: bool
    by_position: bool = True
    by_name: bool = True


class Arguments(NamedTuple):
    positional: int = 0
    names: tuple[str, ...] = ()
    unpacks: bool = False
    """There may be any others, as after `*rest`."""


class Signature(NamedTuple):
    parameters: tuple[Parameter, ...] = ()
    """Without the receiver."""
    takes_more: bool = False
    takes_any_name: bool = False
    ignores_extra: bool = False
    """PHP lets a call pass too many arguments, but not an override take too few."""
    gathers_names: bool = False
    """Ruby passes named arguments as one hash to a method that has no named parameter."""

    def misfit(self, arguments: Arguments) -> str | None:
        """What is wrong with the call, as in "it lacks `b`"."""
        count, names, unpacks = arguments
        named = {each.name for each in self.parameters if each.by_name}
        if names and self.gathers_names and not (named or self.takes_any_name):
            count, names = count + 1, ()
        places = [each for each in self.parameters if each.by_position]
        filled = {each.name for each in sorted(places, key=lambda each: not each.is_required)[:count]}
        if count > len(places) and not (self.takes_more or self.ignores_extra):
            return f"passes {count} by position, where it takes {len(places)}"
        for name in names:
            if name not in named and not self.takes_any_name:
                return f"passes `{name}`, which it does not take by name"
            if name in named and name in filled:
                return f"passes `{name}` twice"
        given = filled | named.intersection(names)
        lacking = [each.name for each in self.parameters if each.is_required and each.name not in given]
        return f"lacks `{'`, `'.join(lacking)}`" if lacking and not unpacks else None

    def unmet_by(self, override: "Signature") -> str | None:
        """What keeps an override from taking the shortest and the longest call of this."""
        if self.takes_more:
            return None
        strict = override._replace(ignores_extra=False, gathers_names=False)
        places = [each.name for each in self.parameters if each.by_position]
        own = {each.name for each in override.parameters}
        if not override.takes_more and len(places) > sum(each.by_position for each in override.parameters):
            lacking = [name for name in places if name not in own] or places
            is_taken_by_name = override.takes_any_name and not any(
                each.is_required for each in self.parameters if each.name in lacking
            )
            return None if is_taken_by_name else f"does not take `{lacking[-1]}`"
        for parameters in (self.parameters, [each for each in self.parameters if each.is_required]):
            names = tuple(each.name for each in parameters if not each.by_position)
            if override.takes_more and override.gathers_names:
                names = tuple(name for name in names if name in own)
            if trouble := strict.misfit(Arguments(sum(each.by_position for each in parameters), names)):
                quoted = trouble[trouble.find("`") : trouble.rfind("`") + 1]
                return f"requires {quoted}" if trouble.startswith("lacks") else f"does not take {quoted}"
        return None

    def dropped_from(self, earlier: "Signature") -> list[str]:
        """The parameters that no call can pass any more in a way that it could."""
        named = {each.name for each in self.parameters if each.by_name}
        own, places = {each.name for each in self.parameters}, sum(p.by_position for p in self.parameters)
        is_shorter = places < sum(each.by_position for each in earlier.parameters) and not self.takes_more
        # PHP's libraries promise no parameter's name.
        by_name = not (self.takes_any_name or self.ignores_extra)
        return [
            each.name
            for each in earlier.parameters
            if (each.name not in own and each.by_position and is_shorter)
            or (by_name and each.by_name and each.name not in named)
        ]
