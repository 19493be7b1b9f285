"""One file's bytes to its functions and metrics, in this process."""

from faultcast.code.source.decoding import Unreadable, to_utf8
from faultcast.code.source.generated import is_generated, is_minified
from faultcast.code.source.languages import dialect_of, is_notebook, language_of
from faultcast.code.source.limits import MAX_BYTES, oversize
from faultcast.code.source.units import Skipped, SourceFile


def analyse(
    path: str,
    content: bytes,
    *,
    engine: str = "native",
    links: bool = True,
    max_bytes: int = MAX_BYTES,
    details: bool = True,
) -> SourceFile | Skipped:
    """Only the suffix of `path` matters. Without `details`: no `names`, `operators` or `body_hash`.

    Bad content gives `Skipped`. `batch.analyse_many` also survives a parser that crashes or hangs.
    """
    try:
        language = language_of(path)
        if language is None:
            raise Unreadable("not in a language that Faultcast reads")
        if reason := oversize(path, len(content), max_bytes):
            raise Unreadable(reason)
        source = to_utf8(content)
        notebook = None
        if is_notebook(path):
            from faultcast.code.source.notebooks import read_notebook

            notebook = read_notebook(source)
            source, path_for_engine = notebook.source, "notebook.py"
            if reason := oversize(path_for_engine, len(source), max_bytes):
                raise Unreadable(reason)
        else:
            path_for_engine = path
        if is_minified(source):
            raise Unreadable("minified")
        result = _measure(path_for_engine, language, source, engine, links, details)
    except Unreadable as error:
        return Skipped(path, str(error))
    if notebook is not None:
        notebook.relocate(result)
    result.generated = is_generated(source)
    return result


def _measure(path: str, language: str, source: bytes, engine: str, links: bool, details: bool) -> SourceFile:
    if engine == "radon":
        from faultcast.code.source import radon_engine

        return radon_engine.measure(language, source)
    language, dialect = dialect_of(path, language, source)
    if engine == "lizard" or dialect is None:
        from faultcast.code.source import lizard_engine

        return lizard_engine.measure(path, language, source, own_numbers=engine == "lizard")
    from faultcast.code.source import native

    return native.measure(language, dialect, source, links=links, details=details)
