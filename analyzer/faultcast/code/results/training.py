"""The results of `backtest`, `train --repo` and `train --corpus`. Field names are the JSON keys."""

from typing import Literal

import msgspec

from faultcast.code.results.check import Level, Spot
from faultcast.code.results.scan import Fix

Outcome = Literal["won", "tied", "lost", "unclear"]
"""`tied` where the difference may be luck; `unclear` with too few fixes to judge."""


class Estimate(msgspec.Struct, frozen=True):
    """A figure with its 95% interval."""

    value: float
    low: float
    high: float


class Measures(msgspec.Struct, frozen=True):
    auc: Estimate
    top_tenth: Estimate
    """The share of the fixed functions that lie in the first 10% of functions."""
    fifth_of_lines: Estimate
    """The share of the fixed functions that lie in the first 20% of lines."""


class RankingResult(msgspec.Struct, frozen=True):
    name: str
    about: str
    measures: Measures
    by_functions: list[float] = []
    """The share of the fixed functions found after 0%, 2%, ... 100% of the functions."""
    by_lines: list[float] = []
    """The same after each share of the lines."""


class PastFunction(msgspec.Struct, frozen=True, gc=False):
    """A function as it stood at the cut-off."""

    path: str
    name: str
    start_line: int
    loc: int
    risk: float
    flagged: bool
    fixed: bool
    later_fixes: list[Fix]


class Overlap(msgspec.Struct, frozen=True):
    """The sum over modules of the smaller of two shares: of the later fixes, and by each of these."""

    levelled: float
    per_call: float
    sum_of_risk: float
    loc: float


class BacktestResult(msgspec.Struct):
    schema: int
    model: str
    since: str
    until: str
    revision: str
    """The last commit before the cut-off."""
    summary: str
    conclusive: bool
    """False with too few fixes, or where the model has seen this history."""
    trained_on: bool
    function_count: int
    fixed_count: int
    fix_count: int
    flagged_count: int
    flagged_fixed_count: int
    expected_fixed_count: float
    """The sum of the risks."""
    rankings: list[RankingResult]
    """`risk` first, then the baselines. Empty if no function, or every one, was fixed."""
    gain_over_loc: Measures | None
    functions: list[PastFunction]
    """Riskiest first."""
    notices: list[str]
    repository: str = ""
    verdict: Outcome = "unclear"
    """On the top 10%, against `rival`."""
    rival: str | None = None
    """The name of the baseline that did best in the top 10%."""
    gain_over_rival: Measures | None = None
    predicted_fixed_count: float | None = None
    """`expected_fixed_count` for the length of this period. None for a model that names no two years."""
    forecast: str = ""
    """One sentence that sets it beside `fixed_count`."""
    overlap: Overlap | None = None
    """Of the shares that `reliability` gave then. 1 is perfect; None if no function was fixed."""


class PastChange(msgspec.Struct, frozen=True, gc=False):
    """A commit of the first-parent line, as `check` would have scored it against its first parent."""

    commit: str
    date: str
    title: str
    risk: float
    percentile: float
    level: Level
    mechanical: bool
    reasons: list[str]
    spots: list[Spot]
    fixed_by: list[str]
    """The fixes that rewrote one of its lines, or named it as their cause, within a year."""
    fixed_lines: list[tuple[str, int]]


class LevelResult(msgspec.Struct, frozen=True):
    level: Level
    changes: int
    predicted: float
    fixed: int


class ChangeBacktestResult(msgspec.Struct):
    schema: int
    repository: str
    since: str
    until: str
    changes: list[PastChange]
    """Those that add product code, oldest first."""
    verdict: Outcome = "unclear"
    """On the AUC, against size."""
    summary: str = ""
    forecast: str = ""
    conclusive: bool = False
    trained_on: bool = False
    fixed_count: int = 0
    predicted_fixed_count: float = 0.0
    levels: list[LevelResult] = []
    rankings: list[RankingResult] = []
    """`by_functions` and `top_tenth` count changes here; `by_lines` and `fifth_of_lines`, fixed lines."""
    gain_over_size: Measures | None = None
    notices: list[str] = []


class AdaptationResult(msgspec.Struct):
    schema: int
    output: str
    base_model: str
    recommended: bool
    summary: str
    learned_from: list[str]
    """The periods behind the model that was tested."""
    tested_on: str
    fixed_count: int
    rankings: list[RankingResult]
    gain_over_base: Measures
    notices: list[str]


class Contender(msgspec.Struct, frozen=True):
    """Means over repositories that were left out of training."""

    name: str
    auc: float
    top_tenth: float
    fifth_of_lines: float
    gain: Measures
    """Over loc for a model; for an addition, over what it was added to."""


class CalibrationBin(msgspec.Struct, frozen=True):
    functions: int
    """Or changes, or spots."""
    predicted: float
    observed: float


class ChangeTraining(msgspec.Struct):
    schema: int
    outputs: list[str]
    repositories: list[str]
    left_out: dict[str, str]
    change_count: int
    fixed_count: int
    line_count: int
    models: list[Contender] = []
    parts: list[Contender] = []
    calibration: list[CalibrationBin] = []
    spot_calibration: list[CalibrationBin] = []


class CorpusResult(msgspec.Struct):
    schema: int
    outputs: list[str]
    repositories: list[str]
    left_out: dict[str, str]
    samples: int
    function_count: int
    fixed_count: int
    models: list[Contender] = []
    parts: list[Contender] = []
    """The history model, built up step by step."""
    candidates: list[Contender] = []
    """Always empty: benchmarks/forecasts/project_wide_evidence.py measures them."""
    """Evidence that the model leaves out, each added to its regression."""
    calibration: list[CalibrationBin] = []
    flagged_share: list[float] = []
    """The quartiles over repositories."""
    flagged_fixed: float | None = None
    unflagged_fixed: float | None = None
