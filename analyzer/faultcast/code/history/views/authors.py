"""Who knows a function. For finding someone to ask, never for ranking people."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from faultcast.code.history.views.activity import Activity


class Author(NamedTuple):
    name: str
    commits: int
    """That changed the function's code."""
    last_active: int
    """The time of their latest commit to any file."""


def authors_of(activity: Activity, function: int) -> list[Author]:
    """Those with the most commits first. One name under several addresses is one person."""
    rows, names = activity.functions, activity.history.names
    first, end = np.searchsorted(rows.owner, [function, function + 1])
    authors, times = activity.commits["author"], activity.commits["time"]
    commits = rows.commit[first:end][rows.on_code[first:end]]
    found = []
    for name, count in Counter(names[author] for author in authors[commits].tolist()).most_common():
        addresses = [author for author, known in names.items() if known == name]
        found.append(Author(name, count, min(int(times[np.isin(authors, addresses)].max()), activity.now)))
    return found
