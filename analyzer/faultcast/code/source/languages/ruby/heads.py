"""Matches each piece of text that defines a name or a signature, and some more. No parser is needed."""

HEADS = (
    rb"(?m)^[ \t]*(?:(?:\w+ )?def [^\n(]*(?:\((?s:.{0,2000}?)\)[ \t\r]*(?:[#;=].*)?$)?"
    rb"|(?:class|module|attr_\w+) .*)"
)
