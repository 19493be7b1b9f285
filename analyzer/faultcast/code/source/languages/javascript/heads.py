"""Matches each piece of text that defines a name or a signature, and some more. No parser is needed."""

HEADS = (
    rb"(?m)^(?:export|import)\b(?:[^\n{=(]*\{[^}]*\}.*|[^\n=(]*)"
    rb"|^module\.exports *= *\{(?s:.*?)^\}|^(?:module\.)?exports\b.*"
    rb"|^(?:const|let|var) +\{[^}]*|^(?:async +)?(?:function|class|const|let|var)\b[^\n=(]*"
    # A method
    rb"|^[ \t]+(?!(?:if|for|while|switch|catch|return|await)\b)(?:[a-z]+ )*[*#]?[\w$]+ ?\("
    rb"(?=(?:.*[{}])?[ \t\r]*$)"
)
