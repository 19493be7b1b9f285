"""What a function's code does, and where it stands in its file."""

from collections.abc import Mapping

import numpy as np

from faultcast.code.risk.features import Columns
from faultcast.code.source.units import SourceFile

_OPERATORS = {
    "error_handling": "try catch except finally rescue ensure raise throw defer goto",
    "loops": "for while do foreach loop until",
    "conditions": "if elif elsif elseif unless case when match switch",
    "logic": "&& || and or not ! ??",
    "comparisons": "== != === !== is instanceof typeof",
    "arithmetic": "+ - / % += -= ++ -- <= >= << >>",
    "assignments": "= := let var",
    "exits": "return break continue",
    "calls": "(",
    "subscripts": "[",
    "concurrency": "async await go select chan <- synchronized lock yield",
}
_FAMILY = {operator: n for n, operators in enumerate(_OPERATORS.values()) for operator in operators.split()}


def operations(files: Mapping[str, SourceFile]) -> Columns:
    rows = []
    for file in files.values():
        for function in file.functions:
            row = [0] * len(_OPERATORS)
            for operator in function.operators.keys() & _FAMILY.keys():
                row[_FAMILY[operator]] += function.operators[operator]
            rows.append(row)
    counts = np.array(rows, dtype=np.float64).reshape(-1, len(_OPERATORS))
    return dict(zip(_OPERATORS, counts.T, strict=True))


def placement(files: Mapping[str, SourceFile]) -> Columns:
    rows = [
        (function.parent >= 0, len(file.functions), file.metrics.loc)
        for file in files.values()
        for function in file.functions
    ]
    names = ("nested", "file_functions", "file_loc")
    return dict(zip(names, np.array(rows, dtype=np.float64).reshape(-1, len(names)).T, strict=True))
