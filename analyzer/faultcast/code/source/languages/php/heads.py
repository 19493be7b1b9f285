"""Matches each piece of text that defines a name or a signature, and some more. No parser is needed."""

HEADS = (
    rb"(?m)^[ \t]*(?:[a-z]+ )*(?:function &?\w+\s*\((?s:.{0,4000}?)(?:\{|;[ \t\r]*$)"
    rb"|(?:class|interface|trait|enum|namespace) .*)"
)
