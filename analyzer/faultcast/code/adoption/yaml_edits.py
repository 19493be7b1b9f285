"""Adding to a YAML file that people wrote, keeping every line of theirs."""

import re
import textwrap

import yaml


class CannotEdit(Exception):
    """The file is not laid out in a way that can be added to safely."""


def top_level(text: str) -> dict[str, yaml.Node]:
    """Nodes rather than values, since GitLab's files hold tags of its own. A last document counts."""
    try:
        *_, document = None, *yaml.compose_all(text, yaml.SafeLoader)
    except (yaml.YAMLError, RecursionError) as error:
        raise CannotEdit("it is not valid YAML") from error
    if document is None or _is_empty(document):
        return {}
    if not isinstance(document, yaml.MappingNode):
        raise CannotEdit("it is not a mapping of keys")
    return {str(key.value): value for key, value in document.value}


def add_key(text: str, block: str) -> str:
    """`block` is top-level keys with their values."""
    edited = _ended(text) + "\n" * bool(text.strip()) + block
    if _keys_after(edited) != [*top_level(text), *top_level(block)]:
        raise CannotEdit("its layout is unusual")
    return edited


def add_item(text: str, key: str, item: str) -> str:
    """Add `item`, which starts with `- `, at the end of the list under a top-level key."""
    node = top_level(text).get(key)
    if node is None:
        return add_key(text, f"{key}:\n{textwrap.indent(item, '  ')}")
    if _is_empty(node):
        head, tail = text[: node.start_mark.index].rstrip(), text[node.end_mark.index :]
        comment, _, tail = tail.partition("\n")
        head, indent = f"{head}{comment}\n", 2
    elif isinstance(node, yaml.SequenceNode) and not node.flow_style:
        # The list's end is where the next key starts; the comments above that key stay with it.
        lines = text[: node.end_mark.index].splitlines(keepends=True)
        while not lines[-1].strip() or lines[-1].startswith("#"):
            lines.pop()
        head, indent = "".join(lines), node.start_mark.column
        tail = text[len(head) :]
    else:
        raise CannotEdit(f"`{key}` is not a list with one item below another")
    edited = _ended(head) + textwrap.indent(item, " " * indent) + tail
    try:
        before, after = yaml.safe_load(text), yaml.safe_load(edited)
    except (yaml.YAMLError, ValueError) as error:
        raise CannotEdit("its layout is unusual") from error
    if after != {**before, key: [*(before[key] or []), *yaml.safe_load(item)]}:
        raise CannotEdit("its layout is unusual")
    return edited


def scalar(text: str) -> str:
    """Quoted only where YAML would read it as something else."""
    if re.fullmatch(r"[\w./+@=:-]*[\w/]", text) and text[0].isalnum() and _reads_as_text(text):
        return text
    return yaml.safe_dump(text, default_style='"', width=2**30).strip()


def _reads_as_text(text: str) -> bool:
    # YAML 1.2 readers take 1e5 for a number, and a commit id can look like that.
    if re.fullmatch(r"[\d.]+[eE][-+]?\d+|0o\d+", text):
        return False
    node = yaml.compose(text, yaml.SafeLoader)
    return node is not None and node.tag.endswith(":str")


def _keys_after(edited: str) -> list[str] | None:
    try:
        return list(top_level(edited))
    except CannotEdit:
        return None


def _is_empty(node: yaml.Node) -> bool:
    return node.tag.endswith(":null") or node.value == []


def _ended(text: str) -> str:
    return text if text.endswith("\n") or not text else text + "\n"
