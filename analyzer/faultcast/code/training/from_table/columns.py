"""What a table's column names and label values mean."""

import re
import unicodedata
from collections.abc import Collection

from faultcast.code.source.units import Metrics
from faultcast.tables import parse_number

METRICS = (*Metrics.__struct_fields__, "git_branches")
"""What a scan measures, and so all that a trained model may read."""

# As the PROMISE files, NASA's later MDP files and lizard spell them.
_ALIASES = {
    "loc": "nloc sloc loctotal linesofcode",
    "cyclomatic": "vg ccn mccabe complexity cyclomaticcomplexity",
    "flow_branches": "branchcount",
    "halstead_intelligence": "halsteadcontent",
    "halstead_bugs": "halsteaderrorest",
    "halstead_time": "halsteadprogtime",
    "distinct_operators": "uniqop numuniqueoperators uniqueoperators",
    "distinct_operands": "uniqopnd numuniqueoperands uniqueoperands",
    "total_operators": "totalop numoperators",
    "total_operands": "totalopnd numoperands",
    "comment_lines": "locomment loccomments",
    "parameters": "param parametercount",
    "cognitive": "cognitivecomplexity",
    "maintainability": "maintainabilityindex",
}
_HALSTEAD_LETTERS = {
    "n": "halstead_length",
    "v": "halstead_volume",
    "d": "halstead_difficulty",
    "i": "halstead_intelligence",
    "e": "halstead_effort",
    "b": "halstead_bugs",
    "t": "halstead_time",
}

_LABEL_NAME = re.compile(
    r"(is|has|had|num|n|numberof)?(defect(s|ive)?|bug(s|gy)?|fault(s|y)?|problems?|fixed|label|class|target)"
    r"(count)?|errorcount"
)
_NOT_A_MEASURE = re.compile(
    r"|id|no|index|row|unnamed\d+|version|cell|(start|end)?line|(module|function|file)id"
)
_DEFECTIVE = re.compile(
    r"true|t|yes|y|buggy|bug|defective|faulty|wahr|ja|vrai|oui|verdadero|s[ií]|истина|да|так"
)
_CLEAN = re.compile(
    r"false|f|no|n|clean|ok|(non|not)[- _]?(buggy|defective|faulty)|falsch|nein|faux|non|falso|ложь|нет|ні"
)
_MISSING = re.compile(r"|\?|-+|–|—|na|n/a|nan|null|none|#n/a|#[a-z/0]+[!?]", re.IGNORECASE)


def key(name: str) -> str:
    """Equal for names that differ only in case, spacing and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).casefold())


_METRIC_BY_KEY = {key(metric): metric for metric in METRICS} | {
    alias: metric for metric, aliases in _ALIASES.items() for alias in aliases.split()
}


def feature_name(name: str, header: Collection[str]) -> str:
    """One name for a column, however each file of a folder spells it."""
    own = name.lower().replace("locodeandcomment", "loccodeandcomment")  # KC2 differs from its siblings.
    return metric_named(name, header) or own


def metric_named(name: str, header: Collection[str]) -> str | None:
    """The metric that a column holds. Single letters are Halstead's only in a table with `v(g)`."""
    if key(name) in _HALSTEAD_LETTERS and "vg" in map(key, header):
        return _HALSTEAD_LETTERS[key(name)]
    return _METRIC_BY_KEY.get(key(name))


def names_a_label(name: str) -> bool:
    return bool(_LABEL_NAME.fullmatch(key(name)))


def names_a_position(name: str) -> bool:
    """Row numbers and the like: a table sorted by its label would give the label away through them."""
    return bool(_NOT_A_MEASURE.fullmatch(key(name)))


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


def label_value(cell: str) -> bool | None:
    """Whether a word, or a count of defects, says "defective"; None if it says neither."""
    word = cell.casefold()
    if _DEFECTIVE.fullmatch(word):
        return True
    if _CLEAN.fullmatch(word):
        return False
    try:
        count = parse_number(cell)
    except ValueError:
        return None
    return count > 0 if count.is_integer() else None
