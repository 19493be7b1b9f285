"""A solved Markov model's curves as CSV."""

from faultcast.output.csv_text import to_csv
from faultcast.systems.markov.result import MarkovResult


def markov_csv(result: MarkovResult) -> str:
    return to_csv(("time", "reliability", "unreliability", "failure_rate"), by_time(result))


def by_time(result: MarkovResult) -> list[tuple[float, float, float, float]]:
    return list(zip(result.times, result.reliability, result.unreliability, result.failure_rate, strict=True))
