"""Code whose verdict does not hang on a model's exact scores, and a quick way to check it."""

from faultcast.code.check.run import CheckOptions, check_change

SIMPLE = "def add(a, b):\n    return a + b\n"
GUARDS = (
    "    if order is None or not order.lines:\n"
    '        raise ValueError(f"order {order!r} has no lines")\n'
    "    if limit is not None and limit < 0:\n"
    '        raise ValueError("the limit must not be negative")\n'
)


def tangled(name="settle", blocks=14, *, word="fee", top=""):
    """A long, deeply nested function. Another `word` gives one that shares almost no names with it."""
    body = "".join(
        f"    for {word}_{n} in order.{word}_list_{n}:\n"
        f"        if {word}_{n}.{word}_kind == {n} and {word}_{n}.{word}_size > limit or not order.open:\n"
        f"            if total % {n + 2} == 0:\n"
        f"                total += {word}_rate_{n}({word}_{n}, limit) * {n + 3} - order.{word}_cut[{n}]\n"
        f"            elif {word}_{n}.{word}_late:\n"
        f"                total -= {word}_refund_{n}(total / {n + 5}, '{word} {n}')\n"
        for n in range(blocks)
    )
    return f"def {name}(order, limit):\n{top}    total = 0\n{body}    return total\n"


def check(repo, *files, overrides=None, **options):
    return check_change(repo.path, CheckOptions(files, overrides=overrides or {}, **options))


def stage(repo, files):
    repo.write(files)
    repo.git("add", "-A")


def staged(repo, files, **overrides):
    stage(repo, files)
    return check(repo, staged=True, overrides=overrides)


def problems(result):
    return [(finding.rule, finding.function) for finding in result.open_findings]
