"""The query parameters of each kind of model. They mirror the options of `faultcast solve`."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

MOST_WAIT = 3600

_At = Annotated[
    str | None,
    Field(max_length=2000, description="The times to report, such as `10,100,1e3`. Default: the model's."),
]
_CutSets = Annotated[int, Field(ge=0, le=100_000, description="List this many of the likeliest cut sets.")]


class Options(BaseModel):
    model_config = ConfigDict(extra="forbid")

    wait: float | None = Field(
        None,
        ge=0,
        le=MOST_WAIT,
        description="Answer 202 if the result takes longer than this many seconds. Default: wait for it.",
    )


class TableOptions(Options):
    column: list[Annotated[str, Field(max_length=1000, pattern="=")]] | None = Field(
        None,
        max_length=200,
        description="What a table's column holds, as `HEADING=ROLE` or `HEADING=ignore`.",
    )


class BlocksOptions(TableOptions):
    at: _At = None
    reliability: bool = Field(True, description="Without it, independent blocks need no state graph.")
    curves: bool = Field(False, description="Add enough points for a plot.")
    states: int = Field(0, ge=0, le=100_000, description="List this many states, with their equations.")
    cut_sets: _CutSets = 10_000


class NetworkOptions(TableOptions):
    method: Literal["auto", "frontier", "enumeration", "factoring", "sampling"] = Field(
        "auto", description="`auto` is the exact `frontier` method, or `sampling` past its limit."
    )
    advice: bool = Field(True, description="Rank the links and find the best new one.")
    samples: int | None = Field(None, ge=1, le=10**12, description="For an estimate.")
    seed: int = Field(0, ge=0, le=10**15, description="For an estimate.")


class MarkovOptions(TableOptions):
    at: _At = None
    order: int | None = Field(None, ge=1, le=64, description="Use this order instead of the model's.")
    states: bool = Field(False, description="List every virtual state and its probability.")


class TreeOptions(Options):
    at: _At = None
    top: str | None = Field(None, max_length=1000, description="The top gate, if there are several.")
    max_order: int | None = Field(
        None, ge=1, le=10**6, description="Count only cut sets of up to this many events."
    )
    trials: int | None = Field(
        None, ge=0, le=10**6, description="Random trials, if the model has distributions."
    )
    seed: int = Field(0, ge=0, le=10**15, description="For the trials.")
    cut_sets: _CutSets = 10_000


class GrowthOptions(TableOptions):
    at: _At = None
    model: str | None = Field(None, max_length=100, description="Default: the model with the lowest AIC.")
    force: bool = Field(False, description="Fit even if the trend test finds no growth.")
