"""Matches each piece of text that defines a name or a signature, and some more. No parser is needed."""

HEADS = (
    rb"(?m)^[ \t]*(?:(?:@.*\n[ \t]*){0,9}(?:async +)?(?:def|class) "
    rb"(?s:.{0,4000}?):[ \t\r]*(?:#.*|\.\.\.|pass)?$"
    rb"|from .* import (?:\([^)]*|.*))|^(?:import .*|\w+ *[:=])"
)
