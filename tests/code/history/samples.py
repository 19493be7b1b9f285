"""Small functions to commit, and a way to read their history back."""

import faultcast
from faultcast.cache import Cache
from faultcast.code.history.git.repository import find_repository
from faultcast.code.history.replay.labels import HistoryRules
from faultcast.code.history.replay.reader import HistoryReader


def function(name, value=1, indent=""):
    lines = [
        f"def {name}(items, limit):",
        f"    selected_{name[0]} = [item for item in items if item.size > limit]",
        f"    total_{name[0]} = sum(item.weight for item in selected_{name[0]})",
        f"    return total_{name[0]} + {value}",
    ]
    return "".join(f"{indent}{line}\n" for line in lines)


def module(**values):
    return "\n\n".join(function(name, value) for name, value in values.items())


def pasts(repo, **options):
    return {found.name: found.history for found in faultcast.scan(repo.path, **options).functions}


def merge_branch(repo, name, commits, message=None):
    """Make a branch of (message, files) commits, merge it and delete it."""
    repo.git("checkout", "-qb", name)
    for title, files in commits:
        repo.commit(title, files)
    repo.git("checkout", "-q", "main")
    repo.git("merge", "-q", "--no-ff", name, *(["-m", message] if message else ["--no-edit"]))
    repo.git("branch", "-qD", name)


def reader(repo, cache=None, revision="HEAD", rules=None):
    tip = repo.git("rev-parse", revision)
    return HistoryReader(find_repository(repo.path), tip, rules or HistoryRules(), cache or Cache(None))
