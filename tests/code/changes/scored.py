from faultcast.code.changes.scoring import score_change
from faultcast.code.history.git.diffs import content_diff
from faultcast.code.history.replay.history import History
from faultcast.code.source.analysis import analyse


def score(before, after):
    """Of a change with no history, given each side's text by path."""
    before, after = ({path: text.encode() for path, text in side.items()} for side in (before, after))
    files = {path: analyse(path, content, links=False) for path, content in after.items()}
    return score_change(content_diff(before, after), files, History(), after.get)
